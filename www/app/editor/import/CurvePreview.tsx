/** A curve as it was read, before it is used. */
import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Node } from "../../../shared/format.ts";
import { intake } from "../../files/intake.ts";
import { getAt, type Path } from "../../scenario/paths.ts";
import { documentUnit, MEASURES, ratio, symbol, tidy, unitsOf } from "../../scenario/units.ts";
import { edit, scenario } from "../../state/document.ts";
import { SelectField } from "../fields.tsx";
import { Plot } from "../Grid.tsx";
import { Ask, type Source } from "./ImportDialog.tsx";
import { attempt } from "./reading.ts";

const DIMENSIONS = ["level", "water", "area"] as const;

export function CurvePreview({ source, path }: { source: Source; path: Path }) {
  const chosen = useSignal<(string | undefined)[]>([]);
  const { read, question, fault } = useMemo(
    () => attempt(() => source.files.readCurve(source.bytes, source.answers)),
    [source.bytes, source.answers],
  );
  if (question) return <Ask question={question} source={source} />;
  if (!read) return <p class="error">{fault}</p>;

  const units = read.units.map((unit, column) => chosen.value[column] ?? unit ?? (read.columns[column] ? "" : "km2"));
  const use = () => {
    const metric = read.rows.map((row) =>
      row.map((value, column) => (value ?? 0) * ratio(units[column] ?? "", ["m", "hm3", "km2"][column] ?? "")),
    );
    // With no areas given, the area is how fast the volume grows with the level.
    const slope = (row: number) => {
      const [below = [], above = []] = [metric[Math.max(0, row - 1)], metric[Math.min(metric.length - 1, row + 1)]];
      return ((above[1] ?? 0) - (below[1] ?? 0)) / ((above[0] ?? 0) - (below[0] ?? 0)) || 0;
    };
    const own = (row: number[], index: number) =>
      DIMENSIONS.map((dimension, column) =>
        tidy(
          (read.columns[column] ? (row[column] ?? 0) : slope(index)) *
            ratio(["m", "hm3", "km2"][column] ?? "", documentUnit(scenario.value, dimension)),
          10,
        ),
      );
    edit((draft) =>
      Object.assign(getAt<Node>(draft, path.slice(0, -1)) as Node, {
        curve: metric.map(own),
        level: undefined,
        area: undefined,
      }),
    );
    intake.value = null;
  };
  return (
    <>
      <div class="fields">
        {DIMENSIONS.map(
          (dimension, column) =>
            read.columns[column] && (
              <SelectField
                key={dimension}
                label={`Unit of ${["level", "volume", "area"][column]}`}
                of={Object.fromEntries(unitsOf(MEASURES[dimension]).map(({ name }) => [name, symbol(name)]))}
                value={units[column] ?? ""}
                error={units[column] ? "" : "The file does not say."}
                help={`From ${read.columns[column]}.`}
                onChange={(unit) => (chosen.value = Object.assign([...chosen.value], { [column]: unit }))}
              />
            ),
        )}
      </div>
      <Plot
        title="Level"
        unit={symbol(units[0] ?? "")}
        monthly={false}
        values={read.rows.map(([level]) => level)}
        against={["Volume", read.rows.map(([, volume]) => volume)]}
      />
      <p>
        {read.rows.length} rows. {read.notes.join(" ")}{" "}
        {!read.columns[2] && "The file gives no areas, so they are worked out from the levels and volumes."}
      </p>
      <button type="button" class="primary" disabled={units.includes("")} onClick={use}>
        Use this curve
      </button>
    </>
  );
}
