// Finds every text that a catalogue must translate. Run with a catalogue's path, it lists those that the catalogue lacks.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** A call of `tr!` in Rust or `t` in TypeScript, up to the end of its first argument. */
const CALLS = {
  rust: /\btr!\(\s*("(?:[^"\\]|\\[\s\S])*")/g,
  typescript: /(?<![\w.])t\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')/g,
};

/** @param {string} folder @param {RegExp} name */
function read(folder, name) {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => name.test(file));
  return files.sort().map((file) => readFileSync(join(folder, file), "utf8"));
}

/** @param {string} literal */
function unquoted(literal) {
  const joined = literal.slice(1, -1).replace(/\\\n\s*/g, "");
  return joined.replace(/\\(.)/g, (_, mark) => (mark === "n" ? "\n" : mark));
}

/** @param {string[]} sources @param {RegExp} call */
function calledIn(sources, call) {
  return sources.flatMap((source) => [...source.matchAll(call)]).map(([, literal = ""]) => unquoted(literal));
}

/** @param {string[]} sources */
export function typescriptSentences(sources) {
  return calledIn(sources, CALLS.typescript);
}

/** The examples' names and notes. */
export function exampleWords() {
  /** @type {string[]} */
  const found = [];
  for (const example of read("scenarios", /^[\w-]+\.json$/))
    JSON.parse(example, (_, part) => {
      found.push(...[part?.name, part?.notes, part?.sector && part.area].filter(Boolean));
      return part;
    });
  return found;
}

/** @returns {string[]} */
export function sentences() {
  const rust = read("src", /\.rs$/).map((source) => source.split("#[cfg(test)]\nmod tests")[0] ?? "");
  const typescript = typescriptSentences(read("www", /\.tsx?$/));
  return [...new Set([...calledIn(rust, CALLS.rust), ...typescript, ...exampleWords()])];
}

if (process.argv[1] === new URL(import.meta.url).pathname && process.argv[2]) {
  const catalogue = JSON.parse(readFileSync(process.argv[2], "utf8"));
  const lacking = sentences().filter((sentence) => !Object.hasOwn(catalogue, sentence));
  console.log(JSON.stringify(Object.fromEntries(lacking.map((sentence) => [sentence, ""])), null, 2));
}
