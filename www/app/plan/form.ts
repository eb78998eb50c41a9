/** What the user has typed into "Plan my river". It is kept as typed, and outlives a reload. */

import { effect, signal } from "@preact/signals";
import type { System } from "tailrace-engine";
import type { Imported, Options, Points } from "tailrace-files";
import type { Sector, Step } from "../../shared/format.ts";
import { language, t } from "../language.ts";
import { attempt } from "../state/preferences.ts";
import { token } from "../state/storage.ts";
import { chosenSystem, system } from "../state/view.ts";

const STORED = "tailrace.plan";
/** A longer form is not stored, so that it cannot crowd out scenarios. */
const LONGEST_STORED = 400_000;

/** A table that was pasted or opened, what the user has said of it, and what was read. */
export interface Pasted<Read> {
  text?: string;
  fileName?: string;
  answers: Options;
  read?: Read;
}

export interface DemandRow {
  key: string;
  name: string;
  /** One number, or twelve for the months. */
  amount: string;
  per: "year" | "rate";
  /** Until it is chosen, it is guessed from the name. */
  sector?: Sector;
}

const SECTOR_WORDS: [Sector, RegExp][] = [
  ["agriculture", /irrigat|farm|agri|crop|orchard|灌|农/i],
  ["industry", /industr|factory|cooling|\bmine|\bmill\b|工业|厂/i],
  ["ecology", /ecolog|environment|fish|wetland|生态|环境/i],
];

export function sectorOf({ sector, name }: DemandRow): Sector {
  return sector ?? SECTOR_WORDS.find(([, words]) => words.test(name))?.[0] ?? "domestic";
}

/** The fields of a reservoir that hold a number, perhaps with its unit. */
export type Figure =
  | "capacity"
  | "power"
  | "head"
  | "initial"
  | "minimum"
  | "final"
  | "protect"
  | "fullLevel"
  | "depth"
  | "tailwater"
  | "turbineFlow"
  | "evaporation";

export interface ReservoirForm extends Partial<Record<Figure, string>> {
  key: string;
  name: string;
  inflow: Pasted<Imported>;
  curve: Pasted<Points>;
  demands: DemandRow[];
  /** Whether its demands take their water after the plant has used it. */
  drawsBelow?: boolean;
}

export interface Plan {
  format: 1;
  name: string;
  system: System;
  /** From upstream to downstream. */
  reservoirs: ReservoirForm[];
  /** The keys of what comes first, as far as the user has ordered them. */
  order: string[];
  step?: Step;
  start?: string;
  periods?: string;
  /** The saved scenario that it last made, and that scenario's revision. */
  made?: { id: string; revision: string };
}

export function newDemand(): DemandRow {
  return { key: token(), name: "", amount: "", per: "year" };
}

export function newReservoir(): ReservoirForm {
  return { key: token(), name: "", inflow: { answers: {} }, curve: { answers: {} }, demands: [newDemand()] };
}

/** In the user's own units, which are not those of an example that happens to be open. */
export function newPlan(): Plan {
  const usual = language === "en" ? "metric" : system.value;
  return { format: 1, name: "", system: chosenSystem.value ?? usual, reservoirs: [newReservoir()], order: [] };
}

export const plan = signal<Plan | null>(null);

/** Takes up the stored form, or a new one, the first time that it is opened. */
export function openPlan(): Plan {
  if (plan.peek()) return plan.value as Plan;
  const stored = attempt((storage) => JSON.parse(storage.getItem(STORED) ?? "null") as Plan | null);
  plan.value = stored?.format === 1 && Array.isArray(stored.reservoirs) ? stored : newPlan();
  effect(() => {
    const text = JSON.stringify(plan.value);
    attempt((storage) => (text.length > LONGEST_STORED ? storage.removeItem(STORED) : storage.setItem(STORED, text)));
  });
  return plan.value;
}

export function changePlan(changes: Partial<Plan>): void {
  plan.value = { ...(plan.peek() as Plan), ...changes };
}

export function changeReservoir(key: string, change: (own: ReservoirForm) => Partial<ReservoirForm>): void {
  const reservoirs = plan.peek()?.reservoirs ?? [];
  changePlan({ reservoirs: reservoirs.map((own) => (own.key === key ? { ...own, ...change(own) } : own)) });
}

export function reservoirName({ reservoirs }: Plan, own: ReservoirForm): string {
  const number = reservoirs.indexOf(own) + 1;
  return own.name.trim() || (reservoirs.length > 1 ? t("Reservoir {number}", { number }) : t("Reservoir"));
}

export function demandName({ reservoirs }: Plan, own: DemandRow): string {
  const given = reservoirs.flatMap(({ demands }) => demands.filter(({ amount }) => amount.trim()));
  const number = given.indexOf(own) + 1;
  return own.name.trim() || (given.length > 1 ? t("Demand {number}", { number }) : t("Demand"));
}

export const ENERGY = "energy";

/** What can be put in order: each demand, each level to protect, and energy, which comes last until it is moved. */
export function ranked(own: Plan): { key: string; title: string }[] {
  const aims = own.reservoirs.flatMap((reservoir) => {
    const name = reservoirName(own, reservoir);
    const demands = reservoir.demands.filter(({ amount }) => amount.trim());
    return [
      ...demands.map((demand) => ({ key: demand.key, title: demandName(own, demand) })),
      ...(reservoir.protect?.trim() ? [{ key: reservoir.key, title: t("The level of {name}", { name }) }] : []),
    ];
  });
  if (own.reservoirs.some(({ power }) => power?.trim())) aims.push({ key: ENERGY, title: t("Energy") });
  const energy = own.order.includes(ENERGY) ? own.order.indexOf(ENERGY) : own.order.length + 1;
  const place = (key: string) =>
    key === ENERGY ? energy : own.order.includes(key) ? own.order.indexOf(key) : energy - 0.5;
  return aims.sort((a, b) => place(a.key) - place(b.key));
}
