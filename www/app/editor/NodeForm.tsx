/** A reservoir or a junction. */
import { signal } from "@preact/signals";
import type { Node } from "../../shared/format.ts";
import { intake } from "../files/intake.ts";
import { placeholderReservoir } from "../scenario/changes.ts";
import type { Path } from "../scenario/paths.ts";
import { documentUnit, lensFor, levelLens, tidy } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { Tick } from "../views/controls.tsx";
import { faultsAt, NumberAt, SelectField, set } from "./fields.tsx";
import { Grid, Plot } from "./Grid.tsx";
import { plainRows } from "./numbers.ts";
import { SeriesField } from "./SeriesField.tsx";

const asLevels = signal(false);

export function NodeForm({ index, node }: { index: number; node: Node }) {
  const at = (...rest: Path): Path => ["nodes", index, ...rest];
  const change = (fields: (draft: Node, placeholder: Partial<Node>) => Partial<Node>) =>
    edit((draft) =>
      Object.assign(draft.nodes[index] as Node, fields(draft.nodes[index] as Node, placeholderReservoir(draft))),
    );
  const flat = ({ curve, level, area }: Node) => ({
    curve: undefined,
    level: curve?.at(-1)?.[0] ?? level,
    area: curve?.at(-1)?.[2] ?? area,
  });
  const setKind = (kind: string) =>
    change((own, { storage }) => (kind === "reservoir" ? { storage } : { storage: undefined, ...flat(own) }));
  const setShape = (shape: string) =>
    change((own, { curve }) => (shape === "curve" ? { curve, level: undefined, area: undefined } : flat(own)));
  return (
    <>
      <SelectField
        label="Kind"
        of={{ reservoir: "Reservoir", junction: "Junction or run-of-river pond" }}
        value={node.storage ? "reservoir" : "junction"}
        onChange={setKind}
        help="Only a reservoir can hold water from one period to the next."
      />
      <SeriesField
        path={at("inflow")}
        quantity="flow"
        label="Inflow"
        blank="None"
        help="Natural inflow, not counting what comes from other nodes."
      />
      {node.storage && <Storage at={at} node={node} />}
      <h3>Shape</h3>
      {(node.storage || node.curve) && (
        <SelectField
          label="Level and area"
          of={{ curve: "From a curve", constant: "Constant" }}
          value={node.curve ? "curve" : "constant"}
          onChange={setShape}
          help="They give a plant its head, and evaporation its surface."
        />
      )}
      {node.curve ? (
        <Curve path={at("curve")} rows={node.curve} />
      ) : (
        <div class="fields">
          <NumberAt
            path={at("level")}
            label="Level"
            dimension="level"
            blank="none"
            help="Needed for a plant or a pump."
          />
          <NumberAt
            path={at("area")}
            label="Surface area"
            dimension="area"
            blank="none"
            help="Needed for evaporation."
          />
        </div>
      )}
      <h3>Losses</h3>
      <SeriesField
        path={at("evaporation")}
        quantity="depth"
        label="Evaporation"
        blank="None"
        help="A depth; negative where rain exceeds it."
      />
      <SeriesField path={at("seepage")} quantity="flow" label="Seepage" blank="None" help="Lost to the ground." />
    </>
  );
}

function Storage({ at, node }: { at(...rest: Path): Path; node: Node }) {
  const rises = (curve: number[][]) =>
    curve.length > 1 &&
    curve.every(
      (row, index) => index === 0 || [0, 1].every((column) => (row[column] ?? 0) > (curve[index - 1]?.[column] ?? 0)),
    );
  const curve = node.curve && rises(node.curve) ? node.curve : undefined;
  const lens = (stored = documentUnit(scenario.value, "water")) =>
    curve && asLevels.value
      ? levelLens(scenario.value, system.value, curve, stored)
      : lensFor(scenario.value, system.value, "water", stored);
  const storage = (field: string) => at("storage", field);
  const max = node.storage?.max;
  return (
    <>
      <h3>Storage</h3>
      {curve && (
        <Tick
          label="Show these as levels"
          checked={asLevels.value}
          onChange={(checked) => (asLevels.value = checked)}
        />
      )}
      <NumberAt
        path={storage("initial")}
        label="At the start"
        lens={lens()}
        help="What it holds when the horizon begins."
      />
      <SeriesField
        path={storage("min")}
        quantity="storage"
        label="Least storage"
        blank="Empty"
        lens={lens}
        help="Dead storage, or a lower rule curve."
      />
      <SeriesField
        path={storage("max")}
        quantity="storage"
        label="Most storage"
        lens={lens}
        help="Capacity, or an upper rule curve. It is never exceeded."
      />
      <SeriesField
        path={storage("flood_pool")}
        quantity="storage"
        label="Flood pool begins"
        blank="No flood pool"
        lens={lens}
        initial={typeof max === "number" ? tidy(0.8 * max) : node.storage?.initial}
        help="Water may lie above this, at a cost."
      />
      <div class="fields">
        <NumberAt
          path={storage("final_min")}
          label="Least at the end"
          lens={lens()}
          blank="free"
          help="Without it, a plan empties the reservoir."
        />
        <NumberAt
          path={storage("final_max")}
          label="Most at the end"
          lens={lens()}
          blank="free"
          help="Leaves room for what comes after."
        />
      </div>
    </>
  );
}

function Curve({ path, rows }: { path: Path; rows: number[][] }) {
  const lenses = (["level", "water", "area"] as const).map((dimension) =>
    lensFor(scenario.value, system.value, dimension),
  );
  const cell = (row: number, column: number) => {
    const value = rows[row]?.[column] ?? undefined;
    return value === undefined ? undefined : lenses[column]?.show(value);
  };
  const write = (
    row: number,
    column: number,
    block: (number | undefined)[][],
    length = Math.max(rows.length, row + block.length),
  ) => {
    const value = (r: number, c: number) => {
      const given = block[r - row]?.[c - column];
      const isGiven = c >= column && c - column < (block[r - row]?.length ?? 0);
      return isGiven ? (given === undefined ? null : lenses[c]?.store(given)) : (rows[r]?.[c] ?? null);
    };
    set(
      path,
      Array.from({ length }, (_, r) => [0, 1, 2].map((c) => value(r, c))),
    );
  };
  const paste = (row: number, column: number, text: string) => {
    const block = plainRows(text);
    const width = block?.[0]?.length ?? 0;
    // A whole curve pasted at the top replaces the old one.
    if (block && column + width <= 3 && !(width === 2 && column === 0 && (row === 0 || block.length > rows.length)))
      write(row, column, block, row === 0 && width === 3 ? block.length : undefined);
    else intake.value = { path, text };
  };
  const [before = [], last = []] = rows.slice(-2);
  const error = faultsAt(path);
  return (
    <fieldset class="series" data-series={JSON.stringify(path)}>
      <legend>Curve</legend>
      <Plot
        title="Level"
        unit={lenses[0]?.unit ?? ""}
        monthly={false}
        values={rows.map((_, row) => cell(row, 0) ?? null)}
        against={[`Volume (${lenses[1]?.unit})`, rows.map((_, row) => cell(row, 1) ?? 0)]}
      />
      <Grid
        name="Curve"
        headings={["Level", "Volume", "Area"].map((name, column) => `${name} (${lenses[column]?.unit})`)}
        rows={rows.length}
        rowName={(row) => `Row ${row + 1}`}
        cell={cell}
        onChange={(row, column, value) => write(row, column, [[value]])}
        onPaste={paste}
      />
      <div class="group">
        <button
          type="button"
          onClick={() =>
            set(path, [...rows, [0, 1, 2].map((column) => tidy(2 * (last[column] ?? 1) - (before[column] ?? 0)))])
          }
        >
          Add a row
        </button>
        <button type="button" disabled={rows.length <= 2} onClick={() => set(path, rows.slice(0, -1))}>
          Remove the last
        </button>
        <button type="button" onClick={() => (intake.value = { path })}>
          Import a curve
        </button>
      </div>
      <small>
        {error && <span class="error">{error} </span>}
        Lowest row first. It must cover the storage limits.
      </small>
    </fieldset>
  );
}
