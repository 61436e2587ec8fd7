// WebKitGTK, the iPad's engine as Linux has it, on a display of its own. Playwright drives only its own build of
// WebKit, so this speaks the few WebDriver commands (W3C) that the test needs.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { resolve } from "node:path";
import { expect } from "@playwright/test";
import { webkitDriver } from "../../web/browsers.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function command<T>(address: string, body: unknown = {}): Promise<T> {
  const response = await fetch(address, { method: "POST", body: JSON.stringify(body) });
  const { value } = (await response.json()) as { value: T };
  if (!response.ok) throw new Error(`${address}: ${JSON.stringify(value)}`);
  return value;
}

export class WebKit {
  private started: ChildProcess[] = [];
  private session = "";

  /** Gives the browser's version. */
  async start() {
    const display = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"], { stdio: ["ignore", "pipe", "ignore"], detached: true });
    this.started.push(display);
    const [number] = (await once(display.stdout, "data")) as [Buffer];
    const port = String(await freePort());
    // There is no GPU, and no desktop whose services it could ask.
    const env = { ...process.env, DISPLAY: `:${number.toString().trim()}`, GDK_BACKEND: "x11", WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1", no_proxy: "127.0.0.1" };
    this.started.push(spawn(webkitDriver(), [`--port=${port}`], { env, stdio: "ignore", detached: true }));
    const driver = `http://127.0.0.1:${port}`;
    await expect.poll(() => fetch(`${driver}/status`).then(({ ok }) => ok, () => false)).toBe(true);
    const { sessionId, capabilities } = await command<{ sessionId: string; capabilities: { browserVersion: string } }>(`${driver}/session`, { capabilities: {} });
    this.session = `${driver}/session/${sessionId}`;
    return capabilities.browserVersion;
  }

  /** Ends each process group that was started, the driver's with its browser. */
  stop() {
    for (const { pid, exitCode } of this.started.reverse()) if (pid !== undefined && exitCode === null) process.kill(-pid);
  }

  visit(url: string) {
    return command(`${this.session}/url`, { url });
  }

  reload() {
    return command(`${this.session}/refresh`);
  }

  evaluate<T>(script: () => T) {
    return command<T>(`${this.session}/execute/sync`, { script: `return (${script.toString()})()`, args: [] });
  }

  async pick(path: string) {
    const found = await command<Record<string, string>>(`${this.session}/element`, { using: "css selector", value: "input[type=file]" });
    await command(`${this.session}/element/${Object.values(found).join()}/value`, { text: resolve(path) });
  }
}
