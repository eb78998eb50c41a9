// Puts the npm package together from the built site. scripts/package runs this.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const out = "build/npm";
const app = `dist/app/${readdirSync("dist/app")[0]}`;
rmSync(out, { recursive: true, force: true });
cpSync("dist", `${out}/site`, { recursive: true, filter: (path) => path !== "dist/docs" });
// The package's one engine is the module that has the analyses too.
cpSync(`${app}/analyses_bg.wasm`, `${out}/engine_bg.wasm`);
cpSync(`${app}/analyses-worker.js`, `${out}/worker.js`);
for (const file of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(file, `${out}/${file}`);
cpSync("docs/javascript.md", `${out}/README.md`);

/** @type {import("esbuild").BuildOptions} */
const common = {
  bundle: true,
  format: "esm",
  target: "es2022",
  alias: { "tailrace-engine": "./build/analyses.js", "tailrace-analyses": "./build/analyses.js" },
  outdir: out,
  logLevel: "warning",
};
await build({ ...common, entryPoints: ["www/api/index.ts"] });
await build({ ...common, entryPoints: ["www/api/node.ts"], platform: "node" });
const held = {
  engine: readFileSync(`${out}/engine_bg.wasm`, "base64"),
  worker: readFileSync(`${out}/worker.js`, "utf8"),
};
await build({ ...common, entryPoints: ["www/api/development.ts"], define: { HELD: JSON.stringify(held) } });

const declare = [
  "--ignoreConfig",
  "--declaration",
  "--emitDeclarationOnly",
  "--noCheck",
  "--stripInternal",
  "--rootDir",
  "www",
  "--outDir",
  `${out}/types`,
];
execFileSync("tsc", [...declare, "www/api/index.ts"], { stdio: "inherit" });
writeFileSync(`${out}/types/element.d.ts`, "export {};\n");

const crate = readFileSync("Cargo.toml", "utf8");
const [version, description, license] = ["version", "description", "license"].map(
  (key) => new RegExp(`^${key} = "(.*)"`, "m").exec(crate)?.[1],
);
const exports = {
  ".": { types: "./types/api/index.d.ts", node: "./node.js", development: "./development.js", default: "./index.js" },
  "./element": { types: "./types/element.d.ts", default: "./site/embed.js" },
  "./site/*": "./site/*",
  "./package.json": "./package.json",
};
writeFileSync(
  `${out}/package.json`,
  JSON.stringify(
    { name: "tailrace", version, description, license, type: "module", engines: { node: ">=20" }, exports },
    null,
    2,
  ),
);
