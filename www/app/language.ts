/** Chooses the language, and fetches its catalogue before any module that says anything is run. */
import { extendCatalogue } from "../shared/words.ts";
import { isEmbed, query } from "./place.ts";
import { preferences } from "./state/preferences.ts";

export { gapsOf, paragraph, t } from "../shared/words.ts";

/** Each language in its own words. */
export const LANGUAGES = { en: "English", "zh-CN": "中文" };
export type Language = keyof typeof LANGUAGES;

function wanted(): Language {
  const asked = [query.get("lang"), isEmbed ? null : preferences().language, ...navigator.languages];
  return /^zh/i.test(asked.find((tag) => /^(en|zh)\b/i.test(String(tag))) ?? "") ? "zh-CN" : "en";
}

/** A part of a catalogue, as `scripts/bundle.js` writes it. Says whether it could be had. */
async function load(file: string): Promise<boolean> {
  try {
    const [digests, texts]: [number[], string[]] = await (await fetch(new URL(file, import.meta.url))).json();
    extendCatalogue(digests.map((digest, index) => [String(digest), texts[index] ?? ""]));
    return true;
  } catch {
    return false;
  }
}

const chosen = wanted();
/** English, where the catalogue cannot be had. */
export const language = chosen !== "en" && (await load(`${chosen}.json`)) ? chosen : "en";
document.documentElement.lang = language;

/** The sentences of the first view, and those of the modules that are fetched on demand. */
export const CATALOGUE_FILES = language === "en" ? [] : [`${language}.json`, `${language}-later.json`];

let later: Promise<void> | undefined;

/** Comes before any module that is fetched on demand. A failed fetch is tried again at the next call. */
export function loadLaterSentences(): Promise<void> {
  const [, file] = CATALOGUE_FILES;
  if (!file) return Promise.resolve();
  later ??= load(file).then((isLoaded) => {
    if (!isLoaded) later = undefined;
  });
  return later;
}
