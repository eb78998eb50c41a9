/** A curve, or another table of points, as it was read and before it is used. */

import { useSignal } from "@preact/signals";
import { intake } from "../../files/intake.ts";
import { readFile } from "../../files/module.ts";
import { t } from "../../language.ts";
import { withAreas } from "../../scenario/curves.ts";
import { setAt } from "../../scenario/paths.ts";
import {
  type Dimension,
  displayUnit,
  documentUnit,
  MEASURES,
  ratio,
  symbol,
  tidy,
  unitsOf,
} from "../../scenario/units.ts";
import { edit, scenario } from "../../state/document.ts";
import { SelectField } from "../fields.tsx";
import { Plot } from "../Grid.tsx";
import { ROLES } from "./corrections.ts";
import { Notes, Stopped } from "./Messages.tsx";
import { attempt, type Source, useLatest } from "./reading.ts";
import type { TableSlot } from "./targets.ts";

/** Power is always in MW, and an efficiency has no unit. */
const DIMENSIONS: Record<string, Dimension | undefined> = {
  level: "level",
  head: "level",
  volume: "water",
  area: "area",
  flow: "flow",
};

/** The fields that a table takes the place of. */
const REPLACED: Record<string, string[] | undefined> = { curve: ["level", "area"], tailwater_by_flow: ["tailwater"] };

export function PointsPreview({ source, slot: { path, kind } }: { source: Source; slot: TableSlot }) {
  // By axis and heading, so that a choice does not pass to another column.
  const chosen = useSignal<Record<string, string>>({});
  const options = { ...source.answers, fill: undefined };
  const [reading, isBusy] = useLatest(options, () => attempt(readFile(source.bytes, "points", options, kind)));
  if (!reading?.read) return <Stopped reading={reading} source={source} />;

  const { rows, notes } = reading.read;
  const axes = reading.read.axes.map(({ role, name, unit }) => {
    const key = `${role} ${name}`;
    return { role, name, key, dimension: DIMENSIONS[role], unit: chosen.value[key] ?? unit ?? "" };
  });
  const lacksAreas = kind === "curve" && axes.length < 3;
  const use = () => {
    const dimensions = [...axes.map(({ dimension }) => dimension), "area" as const];
    const converted = (table: number[][], factor: (dimension: Dimension, column: number) => number) =>
      table.map((row) =>
        row.map((value, column) => (dimensions[column] ? value * factor(dimensions[column], column) : value)),
      );
    const metric = converted(rows, (dimension, column) =>
      ratio(axes[column]?.unit ?? "", displayUnit("metric", dimension)),
    );
    const own = converted(lacksAreas ? withAreas(metric) : metric, (dimension) =>
      ratio(displayUnit("metric", dimension), documentUnit(scenario.value, dimension)),
    );
    edit((draft) => {
      setAt(
        draft,
        path,
        own.map((row) => row.map((value) => tidy(value, 10))),
      );
      for (const field of REPLACED[kind] ?? []) setAt(draft, [...path.slice(0, -1), field], undefined);
    });
    intake.value = null;
  };
  const [y, x] = kind === "curve" ? [0, 1] : [1, 0];
  const [title = "", across = ""] = [y, x].map((column) => ROLES[axes[column]?.role ?? ""]);
  return (
    <>
      <Plot
        title={title}
        unit={symbol(axes[y]?.unit ?? "")}
        monthly={false}
        values={rows.map((row) => row[y] ?? null)}
        against={[axes[x]?.unit ? `${across}, ${symbol(axes[x].unit)}` : across, rows.map((row) => row[x] ?? 0)]}
      />
      <ul class="facts">
        <li>{t("{count} rows.", { count: rows.length })}</li>
        {lacksAreas && <li>{t("The file gives no areas, so they are worked out from the levels and volumes.")}</li>}
        <Notes notes={notes} source={source} />
      </ul>
      <div class="fields">
        {axes.map(
          ({ role, name, key, dimension, unit }) =>
            dimension && (
              <SelectField
                key={key}
                label={t("Unit of {what}", { what: ROLES[role]?.toLowerCase() })}
                of={Object.fromEntries(unitsOf(MEASURES[dimension]).map((own) => [own.name, symbol(own.name)]))}
                value={unit}
                error={unit ? "" : t("The file does not say.")}
                help={t("From {name}.", { name })}
                onChange={(own) => (chosen.value = { ...chosen.value, [key]: own })}
              />
            ),
        )}
      </div>
      <button
        type="button"
        class="primary"
        disabled={isBusy || axes.some(({ dimension, unit }) => dimension && !unit)}
        onClick={use}
      >
        {kind === "curve" ? t("Use this curve") : t("Use this table")}
      </button>
    </>
  );
}
