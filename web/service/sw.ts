// The service worker. It holds one whole build, checked file by file, and takes over only when the user agrees.

/** web/finish.ts puts these two before this script: the build's name, and each file's SHA-256. */
declare const BUILD: string;
declare const FILES: Record<string, string>;

const worker = self as unknown as ServiceWorkerGlobalScope;
const PREFIX = `icesonde:${worker.registration.scope}:`;
const CACHE = PREFIX + BUILD;

/** Nothing is stored until every file has arrived and matched, so an update that is cut off leaves no trace. */
async function install(): Promise<void> {
  const fetchWhole = async ([path, integrity]: [string, string]): Promise<[string, Response]> => {
    const response = await fetch(path, { integrity, cache: "no-cache" });
    // A fresh response, since one that was redirected may not answer a navigation.
    const headers = { "Content-Type": response.headers.get("Content-Type") ?? "" };
    return [path, new Response(await response.blob(), { headers })];
  };
  const files = await Promise.all(Object.entries(FILES).map(fetchWhole));
  const cache = await caches.open(CACHE);
  await Promise.all(files.map(([path, response]) => cache.put(path, response)));
}

/** Older builds stay for as long as another tab may still be running one. */
async function dropOlderBuilds(): Promise<void> {
  if ((await worker.clients.matchAll({ type: "window" })).length > 1) return;
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  await Promise.all(names.slice(0, Math.max(0, names.indexOf(CACHE))).map((name) => caches.delete(name)));
}

async function answer(request: Request): Promise<Response> {
  const { origin, pathname } = new URL(request.url);
  const isPage = [worker.registration.scope, `${worker.registration.scope}index.html`].includes(origin + pathname);
  const own = await caches.match(isPage ? "./" : request, { cacheName: CACHE });
  return own ?? (await caches.match(request)) ?? fetch(request);
}

worker.addEventListener("install", (event) => {
  event.waitUntil(install());
});

worker.addEventListener("activate", (event) => {
  event.waitUntil(worker.clients.claim());
});

worker.addEventListener("message", (event) => {
  if (event.data === "take over") event.waitUntil(worker.skipWaiting());
});

worker.addEventListener("fetch", (event) => {
  if (event.request.method !== "GET" || !event.request.url.startsWith(worker.registration.scope)) return;
  event.respondWith(answer(event.request));
  if (event.request.mode === "navigate") event.waitUntil(dropOlderBuilds());
});
