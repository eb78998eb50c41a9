/** Numbers as people type them into the form, perhaps with a unit of their own. */

import type { System, Unit } from "tailrace-engine";
import { readNumber } from "../editor/numbers.ts";
import { t } from "../language.ts";
import { type Dimension, displayUnit, symbol, unitNamed, unitsOf } from "../scenario/units.ts";

/** Other ways to write a unit, in lower case and with no spaces. */
const ALIASES: Record<string, string> = {
  maf: "maf",
  kaf: "taf",
  mcm: "hm3",
  gl: "hm3",
  cms: "m3/s",
  feet: "ft",
  亿: "1e8 m3",
  亿m3: "1e8 m3",
  亿立方米: "1e8 m3",
  万: "1e4 m3",
  万m3: "1e4 m3",
  万立方米: "1e4 m3",
  米: "m",
};

export interface Quantity {
  /** One, or several if they were pasted. */
  values: number[];
  unit: Unit;
}

function unitWritten(text: string): Unit | undefined {
  const plain = (words: string) => words.replace(/\s/g, "").replace("³", "3").toLowerCase();
  const known = unitsOf().find(({ name }) => [name, symbol(name)].some((words) => plain(words) === plain(text)));
  return known ?? (Object.hasOwn(ALIASES, plain(text)) ? unitNamed(ALIASES[plain(text)]) : undefined);
}

/** Where feet are used, a comma sets off thousands. Elsewhere `1,250` could be either, and is not read. */
function numberIn(text: string, system: System): number {
  const isCustomary = displayUnit(system, "level") === "ft";
  const number = readNumber(isCustomary ? text.replace(/^(\d{1,3}),(\d{3})$/, "$1$2") : text);
  if (number === undefined) throw new Error(t("Write a number such as 1234.5, with no thousands mark."));
  return number;
}

/** Throws what is wrong. With no unit of its own, it is in the system's unit for a dimension. */
export function readQuantity(text: string, system: System, dimension: Dimension): Quantity {
  const [, digits = "", written] = /^(.*?[\d.])\s*([^\d\s.,;+-][^;]*)?$/su.exec(text.trim()) ?? [];
  const isExponent = /^e[+-]?\d+$/i.test(written ?? "");
  const pieces = (isExponent ? text : digits).trim().split(/[\s;]+/);
  // Spaces set off thousands, unless they part the months of a year.
  const isOne = pieces.length < 5 && pieces.slice(1).every((piece) => /^\d{3}([.,]\d+)?$/.test(piece));
  const values = (isOne ? [pieces.join("")] : pieces).map((piece) => numberIn(piece, system));
  const unit = written && !isExponent ? unitWritten(written) : unitNamed(displayUnit(system, dimension));
  if (!unit) throw new Error(t('"{written}" is not a unit that is known here.', { written }));
  return { values, unit };
}

const MEGAWATTS: Record<string, number> = {
  "": 1,
  mw: 1,
  kw: 1e-3,
  gw: 1e3,
  兆瓦: 1,
  千瓦: 1e-3,
  万千瓦: 10,
  万kw: 10,
};

/** In MW. */
export function readPower(text: string, system: System): number {
  const [, digits = "", written = ""] = /^(.*?)\s*(\p{L}*)$/su.exec(text.trim()) ?? [];
  const unit = written.toLowerCase();
  if (digits && !Object.hasOwn(MEGAWATTS, unit))
    throw new Error(t('"{written}" is not a unit that is known here.', { written }));
  return numberIn(digits, system) * (MEGAWATTS[unit] ?? 1);
}
