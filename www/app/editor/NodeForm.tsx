/** A reservoir or a junction. */
import { signal } from "@preact/signals";
import type { Node } from "../../shared/format.ts";
import { placeholderReservoir } from "../scenario/changes.ts";
import { noun } from "../scenario/dates.ts";
import type { Path } from "../scenario/paths.ts";
import { type Dimension, documentUnit, lensFor, levelLens, risingCurve, symbol, tidy } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { Tick } from "../views/controls.tsx";
import { More, NumberAt, SelectField, Warnings } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";
import { TableField } from "./TableField.tsx";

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
        <Curve path={at("curve")} />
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
  const curve = risingCurve(node);
  const lens = (stored = documentUnit(scenario.value, "water")) =>
    curve && asLevels.value
      ? levelLens(scenario.value, system.value, curve, stored)
      : lensFor(scenario.value, system.value, "water", stored);
  const storage = (field: string) => at("storage", field);
  const max = node.storage?.max;
  return (
    <>
      <h3>Storage</h3>
      <Warnings path={at("storage")} />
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
        curve={curve}
        label="Least storage"
        blank="Empty"
        lens={lens}
        help="A hard floor, such as a lower rule curve."
      />
      <SeriesField
        path={storage("max")}
        quantity="storage"
        curve={curve}
        label="Most storage"
        lens={lens}
        help="Capacity, or an upper rule curve. It is never exceeded."
      />
      <SeriesField
        path={storage("flood_pool")}
        quantity="storage"
        curve={curve}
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
      <More
        title="Dead storage, rates of change and the value of water left"
        paths={["dead", "max_rise", "max_fall", "final_value"].map(storage)}
      >
        <div class="fields">
          <NumberAt
            path={storage("dead")}
            label="Dead storage"
            lens={lens()}
            blank="none"
            help="Below this nothing is let out, but losses go on."
          />
          <NumberAt
            path={storage("final_value")}
            label="Value of water left"
            unit={`per ${symbol(documentUnit(scenario.value, "water"))}`}
            blank="0"
            help="Counts under the benefit objective only."
          />
          <NumberAt
            path={storage("max_rise")}
            label="Most rise in level"
            dimension="level"
            blank="any"
            help={`In one ${noun(scenario.value.time.step)}.`}
          />
          <NumberAt
            path={storage("max_fall")}
            label="Most fall in level"
            dimension="level"
            blank="any"
            help={`In one ${noun(scenario.value.time.step)}.`}
          />
        </div>
      </More>
    </>
  );
}

function Curve({ path }: { path: Path }) {
  const lens = (dimension: Dimension) => lensFor(scenario.value, system.value, dimension);
  return (
    <TableField
      path={path}
      label="Curve"
      columns={[
        ["Level", lens("level")],
        ["Volume", lens("water")],
        ["Area", lens("area")],
      ]}
      plot={[0, 1]}
      help="Lowest row first. It must cover the storage limits."
    />
  );
}
