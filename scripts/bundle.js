// Trunk's last step: bundles the page round the modules, and names its folder for what is in it.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeCatalogues } from "./catalogues.js";
import { stripWasm } from "./strip-wasm.js";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this script: use scripts/build.");
const staging = join(site, "app", "VERSION");
mkdirSync(staging, { recursive: true });

// The npm package is bundled from the same glue.
mkdirSync("build", { recursive: true });
const MODULES = ["engine", "analyses", "files"];
for (const name of MODULES) {
  // Each module is handed to its glue, so the glue's own address for it would only mislead other bundlers.
  const glue = readFileSync(join(site, `${name}.js`), "utf8").replace(
    /new URL\('\w+_bg.wasm', import.meta.url\)/,
    "null",
  );
  writeFileSync(join("build", `${name}.js`), glue);
  rmSync(join(site, `${name}.js`));
  writeFileSync(join(staging, `${name}_bg.wasm`), stripWasm(readFileSync(join(site, `${name}_bg.wasm`))));
  rmSync(join(site, `${name}_bg.wasm`));
}
copyFileSync("www/icon.svg", join(staging, "icon.svg"));

/** @type {import("esbuild").BuildOptions} */
const common = {
  bundle: true,
  minify: true,
  target: "es2022",
  alias: Object.fromEntries(MODULES.map((name) => [`tailrace-${name}`, `./build/${name}.js`])),
  logLevel: "warning",
};
// Three files: main.js, forms.js, which it fetches on demand, and common.js, which has what both use.
const pageEntries = [
  { in: "www/app/main.tsx", out: "main" },
  { in: "www/app/forms.ts", out: "forms" },
];
const { metafile } = await build({
  ...common,
  format: "esm",
  metafile: true,
  splitting: true,
  chunkNames: "common",
  entryPoints: pageEntries,
  outdir: staging,
});
const firstView = Object.entries(metafile.outputs).filter(([path]) => !path.endsWith("forms.js"));
const firstScripts = firstView.flatMap(([, { inputs }]) => Object.keys(inputs));
writeCatalogues(staging, firstScripts, readFileSync(join(staging, "engine_bg.wasm")));
const entryPoints = [
  { in: "www/app/styles/main.css", out: "main" },
  { in: "www/shared/worker.ts", out: "worker" },
  { in: "www/app/files/worker.ts", out: "files-worker" },
];
await build({ ...common, format: "esm", entryPoints, outdir: staging });
await build({
  ...common,
  format: "esm",
  alias: { "tailrace-engine": "./build/analyses.js" },
  entryPoints: ["www/shared/worker.ts"],
  outfile: join(staging, "analyses-worker.js"),
});
await build({ ...common, format: "iife", entryPoints: ["www/embed/element.ts"], outfile: join(site, "embed.js") });

const watcher = await build({ ...common, format: "iife", entryPoints: ["www/app/loading.ts"], write: false });

const names = readdirSync(staging).sort();
const page = readFileSync(join(site, "index.html"), "utf8").replace(
  / *<!--.*?(?= *<link rel="icon")/s,
  () => `    <script>${watcher.outputFiles[0]?.text.trim()}</script>\n`,
);
const hash = createHash("sha256").update(page);
for (const name of names) hash.update(readFileSync(join(staging, name)));
const folder = `app/${hash.digest("hex").slice(0, 12)}`;
renameSync(staging, join(site, folder));
const placed = page.replaceAll("app/VERSION", folder);
writeFileSync(join(site, "index.html"), placed);
// The element's frame has a page of its own, which needs no query: some hosts redirect a page's address, and drop that.
writeFileSync(join(site, "embed.html"), placed.replace("<html ", '<html data-embed="element" '));

// The rest is cached when it is first fetched, or once a visitor has stayed a while.
const files = names.filter((name) => !/^(files|analyses|forms)|\.json$/.test(name)).map((name) => `${folder}/${name}`);
const define = { BUILD: JSON.stringify({ folder, files }) };
await build({
  ...common,
  format: "iife",
  define,
  entryPoints: ["www/offline/service-worker.ts"],
  outfile: join(site, "service-worker.js"),
});
