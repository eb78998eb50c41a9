/**
 * Figures that the user did not give.
 *
 * Each is a line of the scenario's notes that ends with its field, as `[links.plant.max]`, so that the mark travels in
 * links, files and reports. A figure that is worked out follows what it is worked out from, until it is replaced.
 */
import type { Link, Node, Part, Scenario } from "../../shared/format.ts";
import { getAt, type Path, setAt } from "./paths.ts";
import { alongCurve, documentUnit, ratio, risingCurve, tidy } from "./units.ts";

const LINE = /^(.*) \[((?:nodes|links|demands|time|objective)\..*)\]\s*$/;

export interface Assumption {
  text: string;
  /** As it stands in the notes, with an id in place of an index. */
  field: string;
  path: Path;
}

function partsIn(scenario: Scenario, list: unknown): Part[] | undefined {
  return list === "nodes" || list === "links" || list === "demands" ? (scenario[list] ?? []) : undefined;
}

/** Nothing, if the part is gone. */
function pathOf(scenario: Scenario, field: string): Path | undefined {
  const [list = ""] = field.split(".");
  const parts = partsIn(scenario, list);
  if (!parts) return field.split(".");
  const index = parts.findIndex(({ id }) => field.startsWith(`${list}.${id}.`));
  return index < 0 ? undefined : [list, index, ...field.slice(`${list}.${parts[index]?.id}.`.length).split(".")];
}

export function assumptionsOf(scenario: Scenario): Assumption[] {
  return (scenario.notes ?? "").split("\n").flatMap((line) => {
    const [, text = "", field] = LINE.exec(line) ?? [];
    const path = field && pathOf(scenario, field);
    return field && path ? [{ text, field, path }] : [];
  });
}

/** The notes that are not assumptions. */
export function plainNotes({ notes }: Scenario): string {
  return (notes ?? "")
    .split("\n")
    .filter((line) => !LINE.test(line))
    .join("\n")
    .trim();
}

export function assume(scenario: Scenario, [list, ...rest]: Path, text: string): void {
  const part = partsIn(scenario, list)?.[rest[0] as number];
  const field = [list, ...(part ? [part.id, ...rest.slice(1)] : rest)].join(".");
  scenario.notes = [scenario.notes, `${text.replaceAll("\n", " ")} [${field}]`].filter(Boolean).join("\n");
}

/** Makes assumptions follow a part to its new id. */
export function followInNotes(scenario: Scenario, list: string, old: string, id: string): void {
  scenario.notes &&= scenario.notes.replaceAll(` [${list}.${old}.`, () => ` [${list}.${id}.`);
}

/** The m3/s at which a plant makes its MW when its reservoir is full. */
function ratedFlow(scenario: Scenario, { from, to, turbine }: Link): number {
  const [lake, below] = [from, to].map((id) => scenario.nodes.find((node) => node.id === id));
  const fullLevel = (node: Node | undefined) => {
    const [curve, most] = [risingCurve(node), node?.storage?.max];
    return curve ? (typeof most === "number" ? alongCurve(curve, 1, 0, most) : curve.at(-1)?.[0]) : node?.level;
  };
  const drop = (fullLevel(lake) ?? Number.NaN) - (turbine?.tailwater ?? fullLevel(below) ?? Number.NaN);
  const head = (drop - (turbine?.head_loss ?? 0)) * ratio(documentUnit(scenario, "level"), "m");
  return (1_000 * (turbine?.capacity ?? 0)) / ((turbine?.coefficient ?? 0) * head);
}

/** How each figure that has inputs is worked out. Nothing, where they are not all there. */
const DERIVATIONS: Record<string, (part: Node & Link, scenario: Scenario) => unknown> = {
  "nodes.storage.initial": ({ storage }) => {
    const [least = 0, most] = [storage?.min, storage?.max];
    return typeof least === "number" && typeof most === "number" ? tidy((least + most) / 2) : undefined;
  },
  "nodes.storage.final_min": ({ storage }) => storage?.initial,
  "nodes.curve": ({ curve, storage }) => {
    const factor = (typeof storage?.max === "number" ? storage.max : 0) / (curve?.at(-1)?.[1] ?? 0);
    const isSound = factor > 0 && Number.isFinite(factor);
    return isSound
      ? curve?.map(([level, ...rest]) => [level, ...rest.map((value) => tidy(value * factor))])
      : undefined;
  },
  "links.max": (link, scenario) => {
    const [flow, unit] = [ratedFlow(scenario, link), documentUnit(scenario, "level") === "ft" ? "cfs" : "m3/s"];
    return flow > 0 && Number.isFinite(flow) ? { values: tidy(flow * ratio("m3/s", unit), 6), unit } : undefined;
  },
};

/** Works out each assumed figure that has inputs. */
export function deriveAssumed(scenario: Scenario): void {
  const assumed = assumptionsOf(scenario);
  for (const [name, derive] of Object.entries(DERIVATIONS)) {
    for (const { path } of assumed.filter(({ path: [list, , ...rest] }) => [list, ...rest].join(".") === name)) {
      const value = derive(getAt(scenario, path.slice(0, 2)) as Node & Link, scenario);
      if (value !== undefined && value !== null) setAt(scenario, path, value);
    }
  }
}

/** After an edit: a figure that was replaced or removed is no longer assumed, and the rest follow their inputs. */
export function reviseAssumed(before: Scenario, draft: Scenario): void {
  const [old, kept] = [assumptionsOf(before), assumptionsOf(draft)];
  const isReplaced = ({ field, path }: Assumption) =>
    old.some(
      (own) => own.field === field && JSON.stringify(getAt(before, own.path)) !== JSON.stringify(getAt(draft, path)),
    );
  const stands = (field: string | undefined) => !field || kept.some((own) => own.field === field && !isReplaced(own));
  // Notes that are being typed are left as they are.
  if (old.length > 0 && draft.notes === before.notes)
    draft.notes =
      draft.notes
        ?.split("\n")
        .filter((line) => stands(LINE.exec(line)?.[2]))
        .join("\n") || undefined;
  deriveAssumed(draft);
}
