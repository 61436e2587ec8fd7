// The entry point of the scripts: `finish FOLDER PROFILE` after Trunk's build, or `serve FOLDER PORT`.

import { finish } from "./finish.ts";
import { host } from "./host.ts";

const [command, folder = "dist", option] = process.argv.slice(2);
if (command === "finish") {
  await finish(folder, option === "release");
} else {
  console.log(`Icesonde is at ${(await host(folder, "/", Number(option))).url} (Ctrl+C stops it).`);
}
