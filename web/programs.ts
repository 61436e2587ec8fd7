// The site's two wasm programs, and how each is made small.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

export interface Program {
  /** Of its binary in Cargo.toml. */
  name: string;
  /** The kind of script that wasm-bindgen writes for it. */
  bindings: string;
  /** For wasm-opt. */
  level: string;
  /** The largest function that wasm-opt folds into its one caller. Without a limit, most of a program ends up in one function. */
  inlined: number;
}

/** A browser compiles each function at its first call, and every such pause has a cost, so the page has few. */
export const PAGE: Program = { name: "app", bindings: "web", level: "-Os", inlined: 200 };
export const WORKER: Program = { name: "worker", bindings: "no-modules", level: "-O2", inlined: 0 };

const WASM_FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];
/** Like functions then lie side by side, within the reach of gzip's window. */
const FOR_GZIP = ["--reorder-functions-by-name", "--strip-producers"];

export async function run(command: string, flags: string[]): Promise<void> {
  const [status] = (await once(spawn(command, flags, { stdio: "inherit" }), "exit")) as [number | null];
  if (status !== 0) throw new Error(`${[command, ...flags].join(" ")} failed`);
}

export function optimise({ name, level, inlined }: Program, folder: string): Promise<void> {
  const [file, features] = [join(folder, `${name}_bg.wasm`), WASM_FEATURES.map((feature) => `--enable-${feature}`)];
  return run("node_modules/.bin/wasm-opt", [level, `--one-caller-inline-max-function-size=${String(inlined)}`, ...FOR_GZIP, ...features, file, "-o", file]);
}
