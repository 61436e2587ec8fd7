// The entry point of the scripts: `build FOLDER KIND`, `finish FOLDER PROFILE` after Trunk's build, or `serve FOLDER PORT`.

import { build } from "./build.ts";
import { finish } from "./finish.ts";
import { host } from "./host.ts";

const [command, folder = "dist", option] = process.argv.slice(2);
try {
  if (command === "build") await build(folder, option === "release");
  else if (command === "finish") await finish(folder, option === "release");
  else console.log(`Icesonde is at ${(await host(folder, "/", Number(option))).url} (Ctrl+C stops it).`);
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
}
