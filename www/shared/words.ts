/** Sentences in the reader's language. They are written in English, and looked up in the catalogue that the engine uses. */

import { digest } from "./digest.js";

let [catalogue, catalogueText] = [new Map<string, string>(), ""];

/** Adds translations, each with the digest of its English. */
export function extendCatalogue(entries: [string, string][]): void {
  catalogue = new Map([...catalogue, ...entries]);
  catalogueText = JSON.stringify(Object.fromEntries(catalogue));
}

/** For the WebAssembly modules, here and in workers. */
export function catalogueJson(): string {
  return catalogueText || "{}";
}

/** A text in the reader's language, with each `{name}` filled from the values. */
export function t(english: string, values: Record<string, string | number | undefined> = {}): string {
  const fill = (gap: string, name: string) => (Object.hasOwn(values, name) ? String(values[name] ?? "") : gap);
  return ((catalogue.size > 0 && catalogue.get(digest(english))) || english).replace(/\{(\w+)\}/g, fill);
}

/** What a message has in the gaps of a sentence, if it holds that sentence. */
export function gapsOf(message: string, sentence: string): string[] | undefined {
  const pieces = sentence.split(/\{\w*\}/).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(pieces.join("(.*)"), "s").exec(message)?.slice(1);
}

/** Sentences as one paragraph. Chinese has no space after a full stop. */
export function paragraph(sentences: (string | false | undefined)[]): string {
  return sentences.filter(Boolean).join(" ").replaceAll("。 ", "。");
}
