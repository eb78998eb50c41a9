/** A reservoir or a junction. */

import { signal } from "@preact/signals";
import type { Node } from "../../shared/format.ts";
import { t } from "../language.ts";
import { giveOutlet, markAssumed, placeholderReservoir } from "../scenario/changes.ts";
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
    edit((draft) => {
      const own = draft.nodes[index] as Node;
      Object.assign(
        own,
        kind === "reservoir" ? { storage: placeholderReservoir(draft).storage } : { storage: undefined, ...flat(own) },
      );
      if (kind === "reservoir") markAssumed(draft, { list: "nodes", index });
      else giveOutlet(draft, own);
    });
  const setShape = (shape: string) =>
    change((own, { curve }) => (shape === "curve" ? { curve, level: undefined, area: undefined } : flat(own)));
  return (
    <>
      <SelectField
        label={t("Kind")}
        of={{ reservoir: t("Reservoir"), junction: t("Junction or run-of-river pond") }}
        value={node.storage ? "reservoir" : "junction"}
        onChange={setKind}
        help={t("Only a reservoir can hold water from one period to the next.")}
      />
      <SeriesField
        path={at("inflow")}
        quantity="flow"
        label={t("Inflow")}
        blank={t("None")}
        help={t("Natural inflow, not counting what comes from other nodes.")}
      />
      {node.storage && <Storage at={at} node={node} />}
      <h3>{t("Shape")}</h3>
      {(node.storage || node.curve) && (
        <SelectField
          label={t("Level and area")}
          of={{ curve: t("From a curve"), constant: t("Constant") }}
          value={node.curve ? "curve" : "constant"}
          onChange={setShape}
          help={t("They give a plant its head, and evaporation its surface.")}
        />
      )}
      {node.curve ? (
        <Curve path={at("curve")} />
      ) : (
        <div class="fields">
          <NumberAt
            path={at("level")}
            label={t("Level")}
            dimension="level"
            blank={t("none")}
            help={t("Needed for a plant or a pump.")}
          />
          <NumberAt
            path={at("area")}
            label={t("Surface area")}
            dimension="area"
            blank={t("none")}
            help={t("Needed for evaporation.")}
          />
        </div>
      )}
      <h3>{t("Losses")}</h3>
      <SeriesField
        path={at("evaporation")}
        quantity="depth"
        label={t("Evaporation")}
        blank={t("None")}
        help={t("A depth; negative where rain exceeds it.")}
      />
      <SeriesField
        path={at("seepage")}
        quantity="flow"
        label={t("Seepage")}
        blank={t("None")}
        help={t("Lost to the ground.")}
      />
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
      <h3>{t("Storage")}</h3>
      <Warnings path={at("storage")} />
      {curve && (
        <Tick
          label={t("Show these as levels")}
          checked={asLevels.value}
          onChange={(checked) => (asLevels.value = checked)}
        />
      )}
      <NumberAt
        path={storage("initial")}
        label={t("At the start")}
        lens={lens()}
        help={t("What it holds when the horizon begins.")}
      />
      <SeriesField
        path={storage("min")}
        quantity="storage"
        curve={curve}
        label={t("Least storage")}
        blank={t("Empty")}
        lens={lens}
        help={t("A hard floor, such as a lower rule curve.")}
      />
      <SeriesField
        path={storage("max")}
        quantity="storage"
        curve={curve}
        label={t("Most storage")}
        lens={lens}
        help={t("Capacity, or an upper rule curve. It is never exceeded.")}
      />
      <SeriesField
        path={storage("flood_pool")}
        quantity="storage"
        curve={curve}
        label={t("Flood pool begins")}
        blank={t("No flood pool")}
        lens={lens}
        initial={typeof max === "number" ? tidy(0.8 * max) : node.storage?.initial}
        help={t("Water may lie above this, at a cost.")}
      />
      <div class="fields">
        <NumberAt
          path={storage("final_min")}
          label={t("Least at the end")}
          lens={lens()}
          blank={t("free")}
          help={t("Without it, a plan empties the reservoir.")}
        />
        <NumberAt
          path={storage("final_max")}
          label={t("Most at the end")}
          lens={lens()}
          blank={t("free")}
          help={t("Leaves room for what comes after.")}
        />
      </div>
      <More
        title={t("Dead storage, rates of change and the value of water left")}
        paths={["dead", "max_rise", "max_fall", "final_value"].map(storage)}
      >
        <div class="fields">
          <NumberAt
            path={storage("dead")}
            label={t("Dead storage")}
            lens={lens()}
            blank={t("none")}
            help={t("Below this nothing is let out, but losses go on.")}
          />
          <NumberAt
            path={storage("final_value")}
            label={t("Value of water left")}
            unit={t("per {unit}", { unit: symbol(documentUnit(scenario.value, "water")) })}
            blank="0"
            help={t("Counts under the benefit objective only.")}
          />
          <NumberAt
            path={storage("max_rise")}
            label={t("Most rise in level")}
            dimension="level"
            blank={t("any")}
            help={t("In one {step}.", { step: noun(scenario.value.time.step) })}
          />
          <NumberAt
            path={storage("max_fall")}
            label={t("Most fall in level")}
            dimension="level"
            blank={t("any")}
            help={t("In one {step}.", { step: noun(scenario.value.time.step) })}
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
      label={t("Curve")}
      columns={[
        [t("Level"), lens("level")],
        [t("Volume"), lens("water")],
        [t("Surface area"), lens("area")],
      ]}
      plot={[0, 1]}
      help={t("Lowest row first. It must cover the storage limits.")}
    />
  );
}
