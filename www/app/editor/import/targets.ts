/** The places in a scenario that a file can be imported into. */

import type { TableKind } from "tailrace-files";
import type { Scenario } from "../../../shared/format.ts";
import { t } from "../../language.ts";
import { fieldInWords, nameOf } from "../../scenario/names.ts";
import type { Path } from "../../scenario/paths.ts";
import type { Slot } from "../../scenario/series.ts";

/** A place that holds a table of points. */
export interface TableSlot {
  path: Path;
  kind: TableKind;
  title: string;
}

const PLANT_TABLES = ["tailwater_by_flow", "capacity_by_head", "efficiency_by_flow"] as const;

export function tableSlots({ nodes, links = [] }: Scenario): TableSlot[] {
  const slot = (part: { id: string; name?: string }, path: Path, kind: TableKind): TableSlot => ({
    path: [...path, kind],
    kind,
    title: t("{owner}: {what}", { owner: nameOf(part), what: fieldInWords(kind) }),
  });
  return [
    ...nodes.flatMap((node, index) => (node.storage ? [slot(node, ["nodes", index], "curve")] : [])),
    ...links.flatMap((link, index) => [
      ...(link.pump ? [] : [slot(link, ["links", index], "max_by_level")]),
      ...(link.turbine ? PLANT_TABLES.map((kind) => slot(link, ["links", index, "turbine"], kind)) : []),
    ]),
  ];
}

/** For a series that is not water, the kind of unit that a file may state. */
export function plainKind({ path }: Slot): "price" | "share" | "power" | undefined {
  if (path.includes("energy_price")) return "price";
  if (path.includes("availability")) return "share";
  return path[0] === "rules" || path[1] === "priorities" ? "power" : undefined;
}

/** Each reservoir, as a place for levels or storages that were observed. */
export function observedSlots({ nodes }: Scenario): Slot[] {
  return nodes.flatMap((node, index): Slot[] =>
    node.storage ? [{ path: ["nodes", index, "storage"], quantity: "storage", title: nameOf(node), node }] : [],
  );
}
