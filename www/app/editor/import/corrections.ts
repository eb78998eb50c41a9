/** What the user can say of a column, a line or a cell by clicking it, and how that changes the importer's options. */

import type { Options, TableKind, Wanted } from "tailrace-files";
import { t } from "../../language.ts";

/** What was clicked: a column, a line, or the cell where they meet. */
export interface Spot {
  letters?: string;
  /** The column's number, from 1. */
  column?: number;
  line?: number;
  text?: string;
}

export type Correction = [label: string, changes: Options];

export const ROLES: Record<string, string> = {
  date: t("Date"),
  year: t("Year"),
  month: t("Month"),
  "ten-day": t("Ten-day period"),
  week: t("Week"),
  day: t("Day"),
  time: t("Time"),
  hour: t("Hour"),
  minute: t("Minute"),
  slot: t("Slot of the day"),
  period: t("Period"),
  station: t("Station or name"),
  unit: t("Unit"),
  revision: t("Revision"),
  value: t("Values"),
  label: t("Codes"),
  level: t("Level"),
  volume: t("Volume"),
  area: t("Surface area"),
  flow: t("Flow"),
  head: t("Head"),
  power: t("Power"),
  efficiency: t("Efficiency"),
  ignore: t("Left out"),
};

const DATING = ["date", "year", "month", "ten-day", "week", "day", "time", "hour", "slot"];
const AXES: Record<TableKind, string[]> = {
  curve: ["level", "volume", "area"],
  max_by_level: ["level", "flow"],
  tailwater_by_flow: ["flow", "level"],
  capacity_by_head: ["head", "power"],
  efficiency_by_flow: ["flow", "efficiency"],
};

/** What the columns of values can count from left to right. */
export const COUNTED = ["month", "ten-day", "week", "day", "hour", "slot", "period", "station"];

export function axesOf(wanted: Wanted): string[] | undefined {
  return wanted === "series" || wanted === "members" ? undefined : AXES[wanted];
}

/** What can be said of a spot, in groups with a title. */
export function correctionsAt(spot: Spot, wanted: Wanted, answers: Options): [title: string, Correction[]][] {
  const [axes, place] = [axesOf(wanted), `${spot.letters ?? ""}${spot.line ?? ""}`];
  const [from = "", to = ""] = (answers.range ?? ":").split(":");
  // A table of points has one column for each axis.
  const others = (role: string) =>
    Object.entries(answers.role ?? {}).filter(([, own]) => own !== role || !axes?.includes(role));
  const holds = (role: string): Correction => [
    ROLES[role] ?? role,
    { role: { ...Object.fromEntries(others(role)), [place]: role } },
  ];
  const leaveOut: Correction = [t("Leave it out"), holds("ignore")[1]];
  const bounds: Correction[] = [
    [t("The data start here"), { range: `${place}:${to}` }],
    [t("The data end here"), { range: `${from}:${place}` }],
  ];
  if (spot.line === undefined) {
    const read: Correction[] = wanted === "series" ? [[t("Read this column"), { column: String(spot.column) }]] : [];
    const roles = axes ?? [...DATING, "minute", "station", "unit", "value"];
    return [
      [t("Column {place}", { place }), [...read, leaveOut]],
      [t("It holds"), roles.map(holds)],
    ];
  }
  if (spot.letters === undefined) {
    const header: Correction = [t("It names the columns"), { header_row: spot.line }];
    return [
      [t("Line {place}", { place }), [header, ...bounds, leaveOut]],
      [t("It holds each column's"), (axes ? ["unit"] : [...DATING, "station", "unit"]).map(holds)],
    ];
  }
  const text = spot.text?.trim() ?? "";
  const [year, unit] = [/\b(1[6-9]|2[01])\d\d\b/.exec(text)?.[0], /[([]([^()[\]]+)[)\]]\s*$/.exec(text)?.[1] ?? text];
  const said: Correction[] = [...bounds];
  if (text) said.push([t("This marks a missing value"), { missing: [...(answers.missing ?? []), text] }]);
  if (!axes && /\p{L}/u.test(unit)) said.push([t("This is the unit"), { from_unit: unit }]);
  if (!axes && year) said.push([t("The first year is {year}", { year }), { year }]);
  return [[t("Cell {place}", { place }), said]];
}

/** Each thing that the user has said, as the command line's flag, with the change that takes it back. */
export function flagsOf(answers: Options): Correction[] {
  const quoted = (value: unknown) => (/^[\w:=./-]+$/.test(String(value)) ? value : JSON.stringify(value));
  const flag = (option: string, value: unknown) => `--${option.replace("_", "-")} ${quoted(value)}`;
  return Object.entries(answers).flatMap(([option, value]): Correction[] => {
    if (value === undefined || option === "fill") return [];
    if (Array.isArray(value))
      return value.map((item) => [flag(option, item), { [option]: value.filter((other) => other !== item) }]);
    if (option !== "role") return [[flag(option, value), { [option]: undefined }]];
    const roles = Object.entries(answers.role ?? {});
    return roles.map(([place, role]) => [
      flag(option, `${place}=${role}`),
      { role: Object.fromEntries(roles.filter(([other]) => other !== place)) },
    ]);
  });
}
