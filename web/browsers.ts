// Where this machine's browsers are, for the tests and the benchmark.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function find(variable: string, names: string[]): string {
  const onPath = (process.env["PATH"] ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env[variable] ?? onPath.find((path) => existsSync(path));
  if (found === undefined) throw new Error(`${names.join(" or ")} is not on the PATH: run scripts/setup --tests, or set ${variable}`);
  return found;
}

export const firefox = (): string => find("FIREFOX", ["firefox-esr", "firefox"]);

export const webkitDriver = (): string => find("WEBKIT_DRIVER", ["WebKitWebDriver"]);

export const chromium = (): { executablePath: string; args: string[] } => ({
  executablePath: find("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
