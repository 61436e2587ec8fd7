// Compiles the page and the worker as index.html tells Trunk to, so that a first start need not wait for Trunk itself.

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

function compile(profile: string, programs: Program[]): Promise<void> {
  const wanted = programs.flatMap(({ name }) => ["--bin", name, "--features", name]);
  return run("cargo", ["build", "--locked", "--target", TARGET, "--profile", profile, "--no-default-features", ...wanted]);
}

/** Gives the folder with the program's script and its wasm. They are made anew only if the wasm or these steps have changed. */
async function bind(program: Program, compiled: string, isRelease: boolean): Promise<string> {
  const [wasm, folder] = [join(compiled, `${program.name}.wasm`), join(compiled, `${program.name}-bound`)];
  const sources = [wasm, "web/build.ts", "web/programs.ts", "package-lock.json"];
  const [stampFile, stamp] = [`${folder}.sha256`, sources.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256")).digest("hex")];
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return folder;
  for (const stale of [stampFile, folder]) rmSync(stale, { recursive: true, force: true });
  await run("wasm-bindgen", ["--target", program.bindings, "--no-typescript", "--no-demangle", "--out-dir", folder, wasm]);
  if (isRelease) await optimise(program, folder);
  writeFileSync(stampFile, stamp);
  return folder;
}

/** A release has a profile for each program. A quick build has one for both, and compiles the library once. */
export async function build(site: string, isRelease: boolean): Promise<void> {
  const [target, tool] = [targetFolder(), run("scripts/install/wasm-bindgen", [])];
  const together = isRelease ? undefined : compile("quick", [PAGE, WORKER]);
  const make = async (program: Program): Promise<string> => {
    await Promise.all([together ?? compile(program.profile, [program]), tool]);
    return bind(program, join(target, isRelease ? program.profile : "quick"), isRelease);
  };
  const folders = await Promise.all([PAGE, WORKER].map(make));
  rmSync(site, { recursive: true, force: true });
  for (const folder of folders) cpSync(folder, join(site, "BUILD"), { recursive: true });
  cpSync("index.html", join(site, "index.html"));
  assemble(site);
}
