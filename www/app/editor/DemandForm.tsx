/** A demand. */

import type { Demand } from "../../shared/format.ts";
import { t } from "../language.ts";
import type { Path } from "../scenario/paths.ts";
import { scaled } from "../scenario/units.ts";
import { faultsAt, NumberAt, nodeChoices, SelectAt, SelectField, set, TextAt } from "./fields.tsx";
import { SeriesField, ValueField } from "./SeriesField.tsx";

const SECTORS = {
  agriculture: t("Agriculture"),
  industry: t("Industry"),
  domestic: t("Domestic"),
  ecology: t("Ecology"),
};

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
        <SelectAt path={at("from")} label={t("From")} of={nodeChoices()} help={t("The node it draws from.")} />
        <SelectAt path={at("sector")} label={t("Sector")} of={SECTORS} help={t("Sets how much a shortage counts.")} />
      </div>
      <TextAt
        path={at("area")}
        label={t("Supply area")}
        help={t("Demands with the same label are reported together.")}
      />
      <SeriesField path={at("amount")} quantity="flow" label={t("Amount")} help={t("What it asks for.")} />
      <SeriesField
        path={at("minimum")}
        quantity="floor"
        label={t("Minimum")}
        blank={t("None")}
        help={t("A hard floor, cut to the amount.")}
      />
      <div class="fields">
        <SelectField
          label={t("Returns to")}
          of={{ "": t("Nowhere"), ...nodeChoices() }}
          value={demand.returns?.to ?? ""}
          onChange={setReturns}
          error={faultsAt(at("returns", "to"))}
          help={t("Where some of it flows back.")}
        />
        {demand.returns && (
          <NumberAt
            path={at("returns", "fraction")}
            label={t("Part returned")}
            lens={scaled("%", 100)}
            help={t("100% is a flow left in the river.")}
          />
        )}
      </div>
      <SeriesField
        path={at("weight")}
        quantity="plain"
        label={t("Weight")}
        blank="1"
        initial={1}
        help={t("Multiplies its sector's weight.")}
      />
      <ValueField path={at("value")} />
    </>
  );
}
