/** Periods on the calendar, for labelling what is being edited. Dates have no zone, so all is done in UTC. */
import type { Step } from "../../shared/format.ts";

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
export const HOURS: Record<Step, number> = { hour: 1, day: 24, week: 168, month: 730.5 };

function parse(iso: string): Date {
  return new Date(`${iso.length > 10 ? iso.replace(" ", "T") : `${iso}T00:00`}Z`);
}

export function isDate(iso: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(iso) && !Number.isNaN(parse(iso).getTime());
}

function after(start: string, step: Step, count: number): Date {
  const date = parse(start);
  if (step === "month") date.setUTCMonth(date.getUTCMonth() + count);
  else date.setUTCHours(date.getUTCHours() + count * HOURS[step]);
  return date;
}

/** The start of a period in ISO form, with a time only where one is needed. */
export function isoAfter(start: string, step: Step, count: number): string {
  const date = after(start, step, count);
  return Number.isNaN(date.getTime()) ? start : date.toISOString().slice(0, 16).replace("T00:00", "");
}

export function monthOf(start: string, step: Step, count: number): number {
  return after(start, step, count).getUTCMonth();
}

export function label(start: string, step: Step, count: number): string {
  const date = after(start, step, count);
  if (Number.isNaN(date.getTime())) return String(count + 1);
  const month = `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  return step === "month"
    ? month
    : `${date.getUTCDate()} ${month}${step === "hour" ? ` ${date.toISOString().slice(11, 16)}` : ""}`;
}

/** The number of steps from one date to another. */
export function stepsBetween(from: string, to: string, step: Step): number {
  const [a, b] = [parse(from), parse(to)];
  if (step === "month") return (b.getUTCFullYear() - a.getUTCFullYear()) * 12 + b.getUTCMonth() - a.getUTCMonth();
  return (b.getTime() - a.getTime()) / 3_600_000 / HOURS[step];
}

export const STEPS = { month: "Month", week: "Week", day: "Day", hour: "Hour" };
