/** A scenario as text. */

import { newestFormat } from "tailrace-engine";
import type { Scenario } from "../../shared/format.ts";
import { t } from "../language.ts";

/** JSON with each list of numbers on one line. */
export function pretty(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (value.every((item) => typeof item !== "object" || item === null))
      return `[${value.map((item) => JSON.stringify(item ?? null)).join(", ")}]`;
    return `[\n${value.map((item) => inner + pretty(item, inner)).join(",\n")}\n${indent}]`;
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{\n${fields.map(([key, field]) => `${inner}${JSON.stringify(key)}: ${pretty(field, inner)}`).join(",\n")}\n${indent}}`;
}

/** The scenario in some JSON, if it has enough shape for the forms to show it, valid or not. */
export function editable(text: string): Scenario | undefined {
  const isObject = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);
  const isText = (value: unknown) => value === undefined || value === null || typeof value === "string";
  const isList = (value: unknown) =>
    Array.isArray(value) &&
    value.length <= 1_000 &&
    value.every((part) => isObject(part) && isText(part.id) && isText(part.name));
  try {
    const tree = JSON.parse(text.replace(/^\uFEFF/, ""));
    const hasLists = [tree.nodes, tree.links ?? [], tree.demands ?? []].every(isList);
    return hasLists &&
      isObject(tree.time) &&
      typeof tree.time.start === "string" &&
      isText(tree.name) &&
      isText(tree.notes) &&
      !(tree.format > newestFormat())
      ? tree
      : undefined;
  } catch {
    return undefined;
  }
}

export function titleOf(scenario: Scenario): string {
  return scenario.name?.trim() || t("Untitled scenario");
}
