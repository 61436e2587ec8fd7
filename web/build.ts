// Builds the site without Trunk, which would have to be installed first and compiles everything once for each program.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assemble } from "./finish.ts";
import { PAGE, WORKER, optimise, run, type Program } from "./programs.ts";

const TARGET = "wasm32-unknown-unknown";

function targetFolder(): string {
  const metadata = execFileSync("cargo", ["metadata", "--no-deps", "--format-version=1"], { encoding: "utf8" });
  return join((JSON.parse(metadata) as { target_directory: string }).target_directory, TARGET);
}

/** Both programs get the same features and profile, so that the library and every crate under it are compiled once. */
const shared = (profile: string): string[] => ["--locked", "--target", TARGET, "--profile", profile, "--no-default-features", "--features", "app"];

/** Gives the folder with the program's script and its wasm. They are made anew only if the wasm or these steps have changed. */
async function bind(program: Program, compiled: string, isRelease: boolean): Promise<string> {
  const [wasm, folder] = [join(compiled, `${program.name}.wasm`), join(compiled, `${program.name}-bound`)];
  const sources = [wasm, "web/build.ts", "web/programs.ts", "package-lock.json"];
  const [stampFile, stamp] = [`${folder}.sha256`, sources.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256")).digest("hex")];
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return folder;
  for (const stale of [stampFile, folder]) rmSync(stale, { recursive: true, force: true });
  await run("wasm-bindgen", [`--target=${program.bindings}`, "--no-typescript", "--no-demangle", `--out-dir=${folder}`, wasm]);
  if (isRelease) await optimise(program, folder);
  writeFileSync(stampFile, stamp);
  return folder;
}

/** Begins to compile the worker and the page. Only `cargo rustc` can have the page's own code built for size. */
function compile(isRelease: boolean): [Promise<void>, Promise<void>] {
  if (!isRelease) {
    const both = run("cargo", ["build", ...shared("quick"), "--bins"]);
    return [both, both];
  }
  const worker = run("cargo", ["rustc", ...shared("site"), "--bin", WORKER.name]);
  return [worker, worker.then(() => run("cargo", ["rustc", ...shared("site"), "--bin", PAGE.name, "--", "-Copt-level=s"]))];
}

export async function build(site: string, isRelease: boolean): Promise<void> {
  const compiled = join(targetFolder(), isRelease ? "site" : "quick");
  const [[worker, page], tool] = [compile(isRelease), run("scripts/install/wasm-bindgen", [])];
  const make = (program: Program, compiling: Promise<void>) => Promise.all([compiling, tool]).then(() => bind(program, compiled, isRelease));
  const folders = await Promise.all([make(WORKER, worker), make(PAGE, page)]);
  rmSync(site, { recursive: true, force: true });
  for (const folder of folders) cpSync(folder, join(site, "BUILD"), { recursive: true });
  cpSync("index.html", join(site, "index.html"));
  assemble(site);
}
