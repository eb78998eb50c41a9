// Writes each catalogue for the site, in two parts: what the first view can say, and the rest.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../www/shared/digest.js";
import { exampleWords, typescriptSentences } from "./sentences.js";

/**
 * @param {string} folder
 * @param {string[]} scripts The source files of the first view.
 * @param {Buffer} engine Its WebAssembly module.
 */
export function writeCatalogues(folder, scripts, engine) {
  const sources = scripts.map((file) => readFileSync(file, "utf8"));
  const said = new Set([...typescriptSentences(sources), ...exampleWords()]);
  const isFirst = (/** @type {string} */ text) => said.has(text) || engine.includes(text);
  for (const file of readdirSync("locales")) {
    const catalogue = JSON.parse(readFileSync(join("locales", file), "utf8"));
    const all = Object.keys(catalogue);
    if (new Set(all.map(digest)).size < all.length)
      throw new Error(`Two sentences in ${file} share a digest: reword one.`);
    // A list of digests and a list of translations compress best apart.
    const write = (/** @type {string} */ name, /** @type {string[]} */ texts) =>
      writeFileSync(
        join(folder, name),
        JSON.stringify([texts.map((text) => Number(digest(text))), texts.map((text) => catalogue[text])]),
      );
    write(file, all.filter(isFirst));
    write(
      file.replace(".json", "-later.json"),
      all.filter((text) => !isFirst(text)),
    );
  }
}
