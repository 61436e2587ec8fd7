// Turns the compiled programs into the site: adds the styles and scripts, puts them all in a folder named after its
// contents, and writes the service worker with the list of files.

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { PAGE, WORKER, optimise } from "./programs.ts";

function filesUnder(folder: string): string[] {
  const all = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return all.filter((path) => statSync(join(folder, path)).isFile()).sort();
}

function script(path: string): string {
  return transformSync(readFileSync(path, "utf8"), { loader: "ts", target: "es2020", minify: true }).code;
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

/** The site holds index.html, and both programs in the folder BUILD. */
export function assemble(site: string): void {
  const program = join(site, "BUILD");
  const styles = filesUnder("style").map((path) => readFileSync(join("style", path), "utf8"));
  writeFileSync(join(program, "style.css"), transformSync(styles.join("\n"), { loader: "css", minify: true }).code);
  const scripts = {
    "app.js": join(program, "app.js"),
    "worker.js": join(program, "worker.js"),
    "boot.js": "web/boot.ts",
    "worker_loader.js": "web/service/loader.ts",
  };
  for (const [name, source] of Object.entries(scripts)) writeFileSync(join(program, name), script(source));
  cpSync("assets/site", site, { recursive: true });
  seal(site, "BUILD");
}

/** Takes over from Trunk, which leaves the programs beside index.html. */
export async function finish(site: string, isRelease: boolean): Promise<void> {
  const [made, folder] = [readdirSync(site).filter((name) => name !== "index.html"), join(site, "BUILD")];
  mkdirSync(folder);
  for (const name of made) renameSync(join(site, name), join(folder, name.replace(/^icesonde/, "app")));
  if (isRelease) await Promise.all([PAGE, WORKER].map((program) => optimise(program, folder)));
  assemble(site);
}
