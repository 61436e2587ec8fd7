// Turns Trunk's output into the site: optimises the wasm, puts the program in a folder named after its contents, and
// writes the service worker with the list of files.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";

const WASM_FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];
/** Without a limit most of the program ends up in one function, which a browser compiles slowly and in much memory. */
const INLINE_LIMIT = "--one-caller-inline-max-function-size=200";

function filesUnder(folder: string): string[] {
  const all = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return all.filter((path) => statSync(join(folder, path)).isFile()).sort();
}

function script(path: string): string {
  return transformSync(readFileSync(path, "utf8"), { loader: "ts", target: "es2020", minify: true }).code;
}

async function optimise(file: string, level: string): Promise<void> {
  const features = WASM_FEATURES.map((feature) => `--enable-${feature}`);
  await promisify(execFile)("node_modules/.bin/wasm-opt", [level, INLINE_LIMIT, ...features, file, "-o", file]);
}

/** Names the program's folder after its contents, and writes the page and the service worker that point to it. */
export function seal(site: string, folder: string): void {
  const digest = createHash("sha256");
  filesUnder(join(site, folder)).forEach((path) => digest.update(readFileSync(join(site, folder, path))));
  const build = `build-${digest.digest("hex").slice(0, 12)}`;
  renameSync(join(site, folder), join(site, build));
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace(/ *(<!--.*?-->|<link data-trunk.*?>)\n/gs, "").replaceAll(`${folder}/`, `${build}/`));

  const entry = (path: string): [string, string] => [
    path === "index.html" ? "./" : path,
    `sha256-${createHash("sha256").update(readFileSync(join(site, path))).digest("base64")}`,
  ];
  const files = JSON.stringify(Object.fromEntries(filesUnder(site).filter((path) => path !== "sw.js").map(entry)));
  const name = createHash("sha256").update(files).digest("hex").slice(0, 12);
  writeFileSync(join(site, "sw.js"), `const BUILD="${name}",FILES=${files};\n${script("web/service/sw.ts")}`);
}

export async function finish(site: string, isRelease: boolean): Promise<void> {
  const [made, program] = [readdirSync(site).filter((name) => name !== "index.html"), join(site, "BUILD")];
  mkdirSync(program);
  made.forEach((name) => {
    renameSync(join(site, name), join(program, name.replace(/^icesonde/, "app")));
  });
  if (isRelease) {
    await Promise.all([optimise(join(program, "app_bg.wasm"), "-Os"), optimise(join(program, "worker_bg.wasm"), "-O2")]);
  }
  const styles = filesUnder("style").map((path) => readFileSync(join("style", path), "utf8"));
  writeFileSync(join(program, "style.css"), transformSync(styles.join("\n"), { loader: "css", minify: true }).code);
  writeFileSync(join(program, "boot.js"), script("web/boot.ts"));
  cpSync("assets/site", site, { recursive: true });
  seal(site, "BUILD");
}
