// A plain static file server on this machine's loopback address, for `scripts/serve`, the tests and the benchmark.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, normalize } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

export interface Host {
  url: string;
  /** The folder that is served; it may be changed while the server runs. */
  folder: string;
  /** The paths asked for so far. */
  requests: string[];
  /** Paths that match are cut off half-way. */
  cutOff?: RegExp | undefined;
  close: () => void;
}

export async function host(folder: string, base: string, port = 0): Promise<Host> {
  const server = createServer((request, response) => {
    const path = normalize(new URL(request.url ?? "/", "http://localhost").pathname);
    const file = path.endsWith("/") ? `${path}index.html` : path;
    own.requests.push(path);
    (path.startsWith(base) ? readFile(join(own.folder, file.slice(base.length))) : Promise.reject(new Error(path))).then(
      (bytes) => {
        const type = TYPES[extname(file)] ?? "application/octet-stream";
        const isCutOff = own.cutOff?.test(path) ?? false;
        // Otherwise requests for one file share a cache entry, and when that breaks Chromium may send one of them again.
        if (isCutOff) response.setHeader("Cache-Control", "no-store");
        response.writeHead(200, { "Content-Type": type, "Content-Length": bytes.length, "Access-Control-Allow-Origin": "*" });
        if (isCutOff) response.write(bytes.subarray(0, bytes.length / 2), () => response.destroy());
        else response.end(bytes);
      },
      () => response.writeHead(404, { "Access-Control-Allow-Origin": "*" }).end("Not found"),
    );
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  const close = (): void => {
    server.close().closeAllConnections();
  };
  const own: Host = { url: `http://127.0.0.1:${String((server.address() as AddressInfo).port)}${base}`, folder, requests: [], close };
  return own;
}
