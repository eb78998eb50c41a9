/** The built-in examples, with their names and notes in the reader's language. */
import { examples } from "tailrace-engine";
import type { Scenario } from "../../shared/format.ts";
import { language, t } from "../language.ts";

/** A scenario's JSON with each name that the catalogue has translated. */
export function inReadersLanguage(json: string): Scenario {
  function translate(this: object, key: string, value: unknown): unknown {
    const isWorded = key === "name" || key === "notes" || (key === "area" && "sector" in this);
    return isWorded && typeof value === "string" ? t(value) : value;
  }
  return JSON.parse(json, language === "en" ? undefined : translate);
}

export function exampleNamed(name: string): Scenario | undefined {
  const example = examples().find((known) => known.name === name);
  return example && inReadersLanguage(example.json);
}
