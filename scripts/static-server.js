// A plain static server on loopback, with no special headers. The tests use it too.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".json": "application/json",
  ".png": "image/png",
};

/**
 * @param {() => string} folder The folder to serve, asked for at each request.
 * @param {{ port?: number, prefix?: string }} [where] Port 0 takes any free one.
 * @returns {Promise<{ url: string, requests: string[], close(): void }>}
 */
export function serveFolder(folder, { port = 0, prefix = "/" } = {}) {
  /** @type {string[]} */
  const requests = [];
  const server = createServer(async (request, response) => {
    try {
      const path = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname);
      requests.push(path);
      if (!path.startsWith(prefix)) throw new Error("outside the site");
      const file = join(folder(), normalize(`/${path.slice(prefix.length)}`), path.endsWith("/") ? "index.html" : "");
      const body = await readFile(file);
      response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const address = /** @type {import("node:net").AddressInfo} */ (server.address());
      resolve({
        url: `http://127.0.0.1:${address.port}${prefix}`,
        requests,
        close: () => server.close().closeAllConnections(),
      });
    });
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const port = Number(process.argv[2] ?? 8080);
  await serveFolder(() => "dist", { port }).then(
    () => console.log(`Tailrace is at http://localhost:${port}/ (Ctrl+C stops it)`),
    (error) => {
      console.error(`Port ${port} cannot be used (${error.code}). Try another: scripts/serve ${port + 1}`);
      process.exitCode = 1;
    },
  );
}
