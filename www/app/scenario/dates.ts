/** Periods on the calendar, for labelling what is being edited. The engine does all the arithmetic. */
import { periodLabel, periodStart, steps } from "tailrace-engine";
import type { Step } from "../../shared/format.ts";
import { language } from "../language.ts";

export { stepsBetween } from "tailrace-engine";

export const MONTHS = Array.from({ length: 12 }, (_, month) =>
  new Date(2001, month).toLocaleString(language, { month: "short" }),
);

export function isDate(text: string): boolean {
  return periodStart(text, "day", 0) !== undefined;
}

/** The start of a period in ISO form, with a time only where one is needed. */
export function isoAfter(start: string, step: Step, count: number): string {
  return periodStart(start, step, Math.max(0, count)) ?? start;
}

export function label(start: string, step: Step, count: number): string {
  return periodLabel(start, step, Math.max(0, count)) ?? String(count + 1);
}

/** The mean length of a period. */
export function hoursIn(step: Step): number {
  return steps().find(({ name }) => name === step)?.hours ?? 1;
}

/** What one period is called. */
export function noun(step: Step): string {
  return steps().find(({ name }) => name === step)?.noun ?? "period";
}

export function stepChoices(): Record<string, string> {
  return Object.fromEntries(steps().map(({ name, noun: own }) => [name, own.charAt(0).toUpperCase() + own.slice(1)]));
}
