/**
 * Keeps the site working offline.
 *
 * Each version's files lie in a folder named for their hash, so those come from the cache first. The page itself comes
 * from the network first, so a reload shows a new version at once, and never a mix of two.
 */
declare const self: ServiceWorkerGlobalScope;
/** Set by the bundler: this version's folder, and the files that the first view needs. */
declare const BUILD: { folder: string; files: string[] };

const { scope } = self.registration;
const PREFIX = `tailrace ${scope} `;
const CACHE = PREFIX + BUILD.folder;
const PAGE = new URL("index.html", scope).href;
/** A network that takes longer than this to give the page counts as gone. */
const PATIENCE = 4_000;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  const page = await fetch(PAGE, { cache: "no-cache" });
  const html = await page.text();
  if (!html.includes(BUILD.folder)) throw new Error("the host is between two versions");
  await cache.addAll(BUILD.files);
  await cache.put(PAGE, new Response(html, { headers: { "content-type": "text/html; charset=utf-8" } }));
  await self.skipWaiting();
}

/** The version before this one is kept, for tabs that are still open on it. */
async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function page(request: Request): Promise<Response> {
  const kept = await (await caches.open(CACHE)).match(PAGE);
  if (!kept) return fetch(request);
  const fresh = fetch(PAGE, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE) });
  return fresh
    .then(async (response) => (response.ok ? new Response(await response.blob(), response) : kept))
    .catch(() => kept);
}

async function asset(request: Request): Promise<Response> {
  const kept = await caches.match(request, { ignoreVary: true });
  if (kept) return kept;
  const response = await fetch(request);
  // A full cache must not cost the page its file.
  if (response.ok) await (await caches.open(CACHE)).put(request, response.clone()).catch(() => {});
  return response;
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0] ?? "";
  if (event.request.mode === "navigate" && [scope, PAGE].includes(address)) event.respondWith(page(event.request));
  else if (address.startsWith(`${scope}app/`)) event.respondWith(asset(event.request));
});

export {};
