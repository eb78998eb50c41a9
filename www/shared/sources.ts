/** The ways in which a program can name a scenario. */

import { examples, readLink } from "tailrace-engine";
import { InputError } from "./errors.ts";
import type { Scenario, Settings } from "./format.ts";
import { t } from "./words.ts";

/** A scenario, its JSON text, a shared link, or the name of a built-in example. */
export type Source = Scenario | string;

export interface Opened {
  text: string;
  /** A link's settings. */
  settings: Partial<Settings>;
  period: number | null;
}

export function openSource(source: Source): Opened {
  const text = typeof source === "string" ? source.trim() : (JSON.stringify(source) ?? "");
  if (typeof source !== "string" || text.includes("{")) return { text, settings: {}, period: null };
  const example = examples().find(({ name }) => name === text);
  if (example) return { text: example.json, settings: {}, period: null };
  if (/^[\w-]*$/.test(text)) {
    const message = t('There is no example "{text}". There are: {examples}.', {
      text,
      examples: examples()
        .map(({ name }) => name)
        .join(", "),
    });
    throw new InputError(message, [{ path: "", name: null, message }]);
  }
  const { scenario, settings, period } = readLink(text);
  return { text: scenario, settings, period };
}
