/** What parts and fields are called. */

import type { Demand, Part } from "../../shared/format.ts";
import { t } from "../language.ts";

export const USERS = { domestic: t("Homes"), agriculture: t("Farms"), industry: t("Industry"), ecology: t("Ecology") };

/** The words of fields' names. */
const WORDS: Record<string, string> = {
  inflow: t("inflow"),
  evaporation: t("evaporation"),
  seepage: t("seepage"),
  storage: t("storage"),
  min: t("min"),
  max: t("max"),
  flood_pool: t("flood pool"),
  initial: t("initial"),
  final_min: t("final min"),
  final_max: t("final max"),
  dead: t("dead"),
  curve: t("curve"),
  level: t("level"),
  area: t("area"),
  safe_flow: t("safe flow"),
  value: t("value"),
  turbine: t("turbine"),
  availability: t("availability"),
  capacity: t("capacity"),
  coefficient: t("coefficient"),
  tailwater: t("tailwater"),
  pump: t("pump"),
  efficiency: t("efficiency"),
  amount: t("amount"),
  minimum: t("minimum"),
  weight: t("weight"),
  above: t("above"),
  power: t("power"),
  release: t("release"),
  tailwater_by_flow: t("tailwater by flow"),
  capacity_by_head: t("capacity by head"),
  efficiency_by_flow: t("efficiency by flow"),
  max_by_level: t("capacity by level"),
};

/** A field's path within its part, such as `storage.max`, in words. */
export function fieldInWords(field: string): string {
  return field
    .split(".")
    .map((key) => (Object.hasOwn(WORDS, key) ? WORDS[key] : key.replaceAll("_", " ")))
    .join(" ");
}

/** What a part goes by, as the engine has it: a demand with no name but an area, by its users and that. */
export function nameOf(part: Part): string {
  const { area, sector } = part as Demand;
  return part.name || (area && sector in USERS ? t("{users}, {area}", { users: USERS[sector], area }) : part.id);
}

export const WEIGHTS = {
  supply: t("Weight of supply"),
  ecology: t("Weight of ecology"),
  energy: t("Weight of energy"),
  flood: t("Weight of flood"),
};
