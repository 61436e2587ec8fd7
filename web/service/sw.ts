// The service worker. It holds one whole build, checked file by file, and takes over only when the user agrees.

/** web/finish.ts puts these two before this script: the build's name, and each file's SHA-256. */
declare const BUILD: string;
declare const FILES: Record<string, string>;

const worker = self as unknown as ServiceWorkerGlobalScope;
const PREFIX = `icesonde:${worker.registration.scope}:`;
const CACHE = PREFIX + BUILD;

async function isStored(path: string, integrity: string): Promise<boolean> {
  const stored = await caches.match(path, { cacheName: CACHE });
  const bytes = await stored?.arrayBuffer().catch(() => undefined);
  if (bytes === undefined) return false;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return integrity === `sha256-${btoa(String.fromCharCode(...digest))}`;
}

async function fetchWhole(path: string, integrity: string): Promise<Response> {
  const response = await fetch(path, { integrity, cache: "no-cache" });
  // A fresh response, since one that was redirected may not answer a navigation.
  const headers = { "Content-Type": response.headers.get("Content-Type") ?? "" };
  return new Response(await response.blob(), { headers });
}

/**
 * Fetches each file that is missing or damaged: any app on this origin can delete our cache. Nothing is stored until
 * all have arrived and matched, so an update that is cut off leaves no trace.
 */
async function fill(): Promise<void> {
  const ifMissing = async ([path, integrity]: [string, string]) =>
    (await isStored(path, integrity)) ? [] : [{ path, response: await fetchWhole(path, integrity) }];
  const fetched = (await Promise.all(Object.entries(FILES).map(ifMissing))).flat();
  const cache = await caches.open(CACHE);
  await Promise.all(fetched.map(({ path, response }) => cache.put(path, response)));
}

/** Other builds go when the only tab runs this one, and none is on its way. `folder` is that of the tab that asks. */
async function dropOtherBuilds(folder: string): Promise<void> {
  const { scope } = worker.registration;
  const windows = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  const isAlone = windows.filter(({ url }) => url.startsWith(scope)).length === 1;
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  if (!isAlone || !(`${folder}boot.js` in FILES) || (worker.registration.installing ?? worker.registration.waiting)) return;
  await Promise.all(others.map((name) => caches.delete(name)));
}

async function answer(request: Request): Promise<Response> {
  const { origin, pathname } = new URL(request.url);
  const isPage = [worker.registration.scope, `${worker.registration.scope}index.html`].includes(origin + pathname);
  const own = await caches.match(isPage ? "./" : request, { cacheName: CACHE });
  return own ?? (await caches.match(request)) ?? fetch(request);
}

/** The message is "take over", or the folder of a page's build, which asks for a check. Either needs every file. */
async function obey(message: string): Promise<void> {
  await fill();
  await (message === "take over" ? worker.skipWaiting() : dropOtherBuilds(message));
}

worker.addEventListener("install", (event) => {
  event.waitUntil(fill());
});

worker.addEventListener("activate", (event) => {
  event.waitUntil(worker.clients.claim());
});

worker.addEventListener("message", (event) => {
  const reply = (isDone: boolean) => () => event.ports[0]?.postMessage(isDone);
  event.waitUntil(obey(String(event.data)).then(reply(true), reply(false)));
});

worker.addEventListener("fetch", (event) => {
  if (event.request.method !== "GET" || !event.request.url.startsWith(worker.registration.scope)) return;
  event.respondWith(answer(event.request));
});
