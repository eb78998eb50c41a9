/** The fields of a plant, and of a pump. */

import type { Link } from "../../shared/format.ts";
import { t } from "../language.ts";
import type { Path } from "../scenario/paths.ts";
import { type Dimension, lensFor, scaled, tidy } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { choicesOf, faultsAt, More, NumberAt, SelectAt, Warnings } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";
import { TableField } from "./TableField.tsx";

const ASSUMED = t("A new table has assumed figures.");

export function TurbineFields({ index, link }: { index: number; link: Link }) {
  const at = (field: string): Path => ["links", index, "turbine", field];
  const lens = (dimension: Dimension) => lensFor(scenario.value, system.value, dimension);
  const { capacity = 0, tailwater, tailwater_by_flow: rating } = link.turbine ?? {};
  const below = scenario.value.nodes.find(({ id }) => id === link.to);
  const level = tailwater ?? below?.curve?.[0]?.[0] ?? below?.level ?? 0;
  // A plant has a constant tailwater or a rating curve, never both.
  const setRating = (rows: number[][] | undefined) =>
    edit((draft) =>
      Object.assign(draft.links?.[index]?.turbine ?? {}, {
        tailwater_by_flow: rows,
        tailwater: rows ? undefined : rating?.[0]?.[1],
      }),
    );
  return (
    <>
      <Warnings path={["links", index, "turbine"]} />
      <div class="fields">
        <NumberAt path={at("capacity")} label={t("Capacity")} unit="MW" help={t("Installed power.")} />
        <NumberAt
          path={at("coefficient")}
          label={t("Coefficient")}
          unit="kW/(m³/s·m)"
          help={t("9.81 times the efficiency; usually 8 to 9.")}
        />
        {(!rating || tailwater !== undefined || faultsAt(at("tailwater"))) && (
          <NumberAt
            path={at("tailwater")}
            label={t("Tailwater")}
            dimension="level"
            blank={t("next node's")}
            help={t("The level below the plant.")}
          />
        )}
        <NumberAt
          path={at("head_loss")}
          label={t("Head loss")}
          dimension="level"
          blank="0"
          help={t("Lost in the waterways.")}
        />
      </div>
      <More
        title={t("Outages and plant curves")}
        paths={["availability", "tailwater_by_flow", "capacity_by_head", "efficiency_by_flow"].map(at)}
      >
        <SeriesField
          path={at("availability")}
          quantity="plain"
          label={t("Availability")}
          blank={t("Full")}
          initial={1}
          help={t("The share of the plant in service, from 0 to 1.")}
        />
        <TableField
          path={at("tailwater_by_flow")}
          label={t("Tailwater by flow")}
          columns={[
            [t("Flow"), lens("flow")],
            [t("Level"), lens("level")],
          ]}
          initial={[
            [0, level],
            [1_000, tidy(level + 2)],
          ]}
          onPresence={setRating}
          help={t("The flow counts spill beside the plant too. A lake below counts where it is higher. {ASSUMED}", {
            ASSUMED,
          })}
        />
        <TableField
          path={at("capacity_by_head")}
          label={t("Capacity by head")}
          columns={[
            [t("Head"), lens("level")],
            [t("Power"), scaled("MW", 1)],
          ]}
          initial={[
            [0, 0],
            [50, capacity],
          ]}
          help={t("The most it can make at each head. {ASSUMED}", { ASSUMED })}
        />
        <TableField
          path={at("efficiency_by_flow")}
          label={t("Efficiency by flow")}
          columns={[
            [t("Flow"), lens("flow")],
            [t("Factor"), scaled("", 1)],
          ]}
          initial={[
            [30, 1],
            [40, 0.95],
          ]}
          help={t("From 0 to 1, times the coefficient. Below its best flow, a plant runs part of the time. {ASSUMED}", {
            ASSUMED,
          })}
        />
      </More>
    </>
  );
}

export function PumpFields({ index }: { index: number }) {
  const at = (field: string): Path => ["links", index, "pump", field];
  const plants = choicesOf((scenario.value.links ?? []).filter((link) => link.turbine));
  return (
    <>
      <Warnings path={["links", index, "pump"]} />
      <div class="fields">
        <NumberAt
          path={at("efficiency")}
          label={t("Efficiency")}
          lens={scaled("%", 100)}
          help={t("It lifts from the level of one node to that of the other.")}
        />
        <SelectAt
          path={at("reverses")}
          label={t("Same machine as")}
          of={{ "": t("None"), ...plants }}
          help={t("A reversible unit shares its time between the two.")}
        />
      </div>
    </>
  );
}
