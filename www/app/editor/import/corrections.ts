/** What the user can say of a column, a line or a cell by clicking it, and how that changes the importer's options. */
import type { Options, TableKind, Wanted } from "tailrace-files";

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
  date: "Date",
  year: "Year",
  month: "Month",
  "ten-day": "Ten-day period",
  week: "Week",
  day: "Day",
  time: "Time",
  hour: "Hour",
  minute: "Minute",
  slot: "Slot of the day",
  period: "Period",
  station: "Station or name",
  unit: "Unit",
  revision: "Revision",
  value: "Values",
  label: "Codes",
  level: "Level",
  volume: "Volume",
  area: "Area",
  flow: "Flow",
  head: "Head",
  power: "Power",
  efficiency: "Efficiency",
  ignore: "Left out",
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
  const leaveOut: Correction = ["Leave it out", holds("ignore")[1]];
  const bounds: Correction[] = [
    ["The data start here", { range: `${place}:${to}` }],
    ["The data end here", { range: `${from}:${place}` }],
  ];
  if (spot.line === undefined) {
    const read: Correction[] = wanted === "series" ? [["Read this column", { column: String(spot.column) }]] : [];
    const roles = axes ?? [...DATING, "minute", "station", "unit", "value"];
    return [
      [`Column ${place}`, [...read, leaveOut]],
      ["It holds", roles.map(holds)],
    ];
  }
  if (spot.letters === undefined) {
    const header: Correction = ["It names the columns", { header_row: spot.line }];
    return [
      [`Line ${place}`, [header, ...bounds, leaveOut]],
      ["It holds each column's", (axes ? ["unit"] : [...DATING, "station", "unit"]).map(holds)],
    ];
  }
  const text = spot.text?.trim() ?? "";
  const [year, unit] = [/\b(1[6-9]|2[01])\d\d\b/.exec(text)?.[0], /[([]([^()[\]]+)[)\]]\s*$/.exec(text)?.[1] ?? text];
  const said: Correction[] = [...bounds];
  if (text) said.push(["This marks a missing value", { missing: [...(answers.missing ?? []), text] }]);
  if (!axes && /\p{L}/u.test(unit)) said.push(["This is the unit", { from_unit: unit }]);
  if (!axes && year) said.push([`The first year is ${year}`, { year }]);
  return [[`Cell ${place}`, said]];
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
