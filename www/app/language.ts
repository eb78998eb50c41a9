/** Chooses the language, and fetches its catalogue before any module that says anything is run. */
import { setCatalogue } from "../shared/words.ts";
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

/** English, where the catalogue cannot be had. */
async function load(chosen: Language): Promise<Language> {
  try {
    if (chosen === "en") return chosen;
    const [digests, texts]: [number[], string[]] = await (
      await fetch(new URL(`./${chosen}.json`, import.meta.url))
    ).json();
    setCatalogue(JSON.stringify(Object.fromEntries(digests.map((digest, index) => [digest, texts[index]]))));
    return chosen;
  } catch {
    return "en";
  }
}

export const language = await load(wanted());
document.documentElement.lang = language;
