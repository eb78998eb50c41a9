/** A demand. */
import type { Demand } from "../../shared/format.ts";
import type { Path } from "../scenario/paths.ts";
import { scaled } from "../scenario/units.ts";
import { faultsAt, NumberAt, nodeChoices, SelectAt, SelectField, set, TextAt } from "./fields.tsx";
import { SeriesField, ValueField } from "./SeriesField.tsx";

const SECTORS = { agriculture: "Agriculture", industry: "Industry", domestic: "Domestic", ecology: "Ecology" };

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
      <ValueField path={at("value")} />
    </>
  );
}
