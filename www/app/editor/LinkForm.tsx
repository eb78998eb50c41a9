/** A link, and a demand. */
import type { Demand, Link } from "../../shared/format.ts";
import { kindOf, placeholderTurbine } from "../scenario/changes.ts";
import type { Path } from "../scenario/paths.ts";
import { documentUnit, scaled, symbol } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { faultsAt, NumberAt, nodeChoices, SelectAt, SelectField, set, TextAt } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";

const SECTORS = { agriculture: "Agriculture", industry: "Industry", domestic: "Domestic", ecology: "Ecology" };

function Value({ path }: { path: Path }) {
  return (
    <SeriesField
      path={path}
      quantity="plain"
      label="Value"
      blank="None"
      initial={1}
      unit={`per ${symbol(documentUnit(scenario.value, "water"))}`}
      help="Counts under the benefit objective only."
    />
  );
}

export function LinkForm({ index, link }: { index: number; link: Link }) {
  const at = (...rest: Path): Path => ["links", index, ...rest];
  const setKind = (kind: string) =>
    edit((draft) =>
      Object.assign(draft.links?.[index] as Link, {
        turbine: kind === "plant" ? placeholderTurbine(draft, link) : undefined,
        pump: kind === "pump" ? { efficiency: 0.85 } : undefined,
      }),
    );
  const kinds = { spillway: "Spillway or canal", plant: "Power plant", pump: "Pump" };
  return (
    <>
      <SelectField
        label="Kind"
        of={kinds}
        value={kindOf("links", link)}
        onChange={setKind}
        error={faultsAt(at("turbine"), true) || faultsAt(at("pump"), true)}
        help="A reservoir can spill only through a link."
      />
      <div class="fields">
        <SelectAt path={at("from")} label="From" of={nodeChoices()} help="The node it leaves." />
        <SelectAt
          path={at("to")}
          label="To"
          of={{ "": "Out of the system", ...nodeChoices() }}
          help="The node it enters."
        />
      </div>
      {link.turbine && (
        <div class="fields">
          <NumberAt path={at("turbine", "capacity")} label="Capacity" unit="MW" help="Installed power." />
          <NumberAt
            path={at("turbine", "coefficient")}
            label="Coefficient"
            unit="kW/(m³/s·m)"
            help="9.81 times the efficiency; usually 8 to 9."
          />
          <NumberAt
            path={at("turbine", "tailwater")}
            label="Tailwater"
            dimension="level"
            blank="next node's"
            help="The level below the plant."
          />
          <NumberAt
            path={at("turbine", "head_loss")}
            label="Head loss"
            dimension="level"
            blank="0"
            help="Lost in the waterways."
          />
        </div>
      )}
      {link.pump && (
        <NumberAt
          path={at("pump", "efficiency")}
          label="Efficiency"
          lens={scaled("%", 100)}
          help="It lifts from the level of one node to that of the other."
        />
      )}
      <SeriesField
        path={at("max")}
        quantity="flow"
        label="Most flow"
        blank="Unlimited"
        initial={100}
        help="It is never exceeded."
      />
      <SeriesField
        path={at("min")}
        quantity="floor"
        label="Least flow"
        blank="None"
        help="A flow that must always pass."
      />
      <SeriesField
        path={at("safe_flow")}
        quantity="flow"
        label="Safe flow"
        blank="None"
        initial={100}
        help="Above this the river floods. It may be exceeded, at a cost."
      />
      <Value path={at("value")} />
    </>
  );
}

export function DemandForm({ index, demand }: { index: number; demand: Demand }) {
  const at = (...rest: Path): Path => ["demands", index, ...rest];
  const setReturns = (to: string) =>
    set(
      at("returns"),
      to ? { to, fraction: demand.returns?.fraction ?? (demand.sector === "ecology" ? 1 : 0.3) } : undefined,
    );
  return (
    <>
      <div class="fields">
        <SelectAt path={at("from")} label="From" of={nodeChoices()} help="The node it draws from." />
        <SelectAt path={at("sector")} label="Sector" of={SECTORS} help="Sets how much a shortage counts." />
      </div>
      <TextAt path={at("area")} label="Supply area" help="Demands with the same label are reported together." />
      <SeriesField path={at("amount")} quantity="flow" label="Amount" help="What it asks for." />
      <SeriesField
        path={at("minimum")}
        quantity="floor"
        label="Minimum"
        blank="None"
        help="A hard floor, cut to the amount."
      />
      <div class="fields">
        <SelectField
          label="Returns to"
          of={{ "": "Nowhere", ...nodeChoices() }}
          value={demand.returns?.to ?? ""}
          onChange={setReturns}
          error={faultsAt(at("returns", "to"))}
          help="Where some of it flows back."
        />
        {demand.returns && (
          <NumberAt
            path={at("returns", "fraction")}
            label="Part returned"
            lens={scaled("%", 100)}
            help="100% is a flow left in the river."
          />
        )}
      </div>
      <SeriesField
        path={at("weight")}
        quantity="plain"
        label="Weight"
        blank="1"
        initial={1}
        help="Multiplies its sector's weight."
      />
      <Value path={at("value")} />
    </>
  );
}
