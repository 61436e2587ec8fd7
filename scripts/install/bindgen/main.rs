//! The wasm-bindgen command, with only the flags that web/build.ts and Trunk give it, for where its released binary
//! cannot be had. The makers' library does all the work. Their own command also holds a test runner, with a web server
//! and TLS, and takes three times as long to compile.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut bindgen, mut folder) = (Bindgen::new(), None);
    // The command's defaults, where the library's differ.
    bindgen.typescript(true).omit_default_module_path(false);
    for argument in std::env::args().skip(1) {
        match argument.split_once('=').unwrap_or((&argument, "")) {
            ("--version", "") => {
                println!("wasm-bindgen {}", env!("CARGO_PKG_VERSION"));
                return Ok(());
            }
            ("--target", "web") => _ = bindgen.web(true)?,
            ("--target", "no-modules") => _ = bindgen.no_modules(true)?,
            ("--out-dir", path) => folder = Some(path.to_owned()),
            ("--out-name", name) => _ = bindgen.out_name(name),
            ("--no-typescript", "") => _ = bindgen.typescript(false),
            ("--no-demangle", "") => _ = bindgen.demangle(false),
            _ if !argument.starts_with('-') => _ = bindgen.input_path(&argument),
            _ => {
                return Err(format!(
                    "{argument} needs the whole command: cargo install wasm-bindgen-cli"
                )
                .into());
            }
        }
    }
    Ok(bindgen.generate(folder.ok_or("--out-dir=FOLDER is missing")?)?)
}
