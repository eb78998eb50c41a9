/** A link: a channel, a plant or a pump. */

import type { Link } from "../../shared/format.ts";
import { t } from "../language.ts";
import { kindOf, placeholderTurbine } from "../scenario/changes.ts";
import { noun } from "../scenario/dates.ts";
import type { Path } from "../scenario/paths.ts";
import { type Dimension, lensFor, scaled } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { faultsAt, More, NumberAt, NumberField, nodeChoices, SelectAt, SelectField } from "./fields.tsx";
import { PumpFields, TurbineFields } from "./MachineFields.tsx";
import { SeriesField, ValueField } from "./SeriesField.tsx";
import { TableField } from "./TableField.tsx";

export function LinkForm({ index, link }: { index: number; link: Link }) {
  const at = (...rest: Path): Path => ["links", index, ...rest];
  const setKind = (kind: string) =>
    edit((draft) =>
      Object.assign(draft.links?.[index] as Link, {
        turbine: kind === "plant" ? placeholderTurbine(draft, link) : undefined,
        pump: kind === "pump" ? { efficiency: 0.85 } : undefined,
      }),
    );
  const kinds = { spillway: t("Spillway or canal"), plant: t("Power plant"), pump: t("Pump") };
  return (
    <>
      <SelectField
        label={t("Kind")}
        of={kinds}
        value={kindOf("links", link)}
        onChange={setKind}
        error={faultsAt(at("turbine"), true) || faultsAt(at("pump"), true)}
        help={t("A reservoir can spill only through a link.")}
      />
      <div class="fields">
        <SelectAt path={at("from")} label={t("From")} of={nodeChoices()} help={t("The node it leaves.")} />
        <SelectAt
          path={at("to")}
          label={t("To")}
          of={{ "": t("Out of the system"), ...nodeChoices() }}
          help={t("The node it enters.")}
        />
      </div>
      {link.turbine && <TurbineFields index={index} link={link} />}
      {link.pump && <PumpFields index={index} />}
      <SeriesField
        path={at("max")}
        quantity="flow"
        label={t("Most flow")}
        blank={t("Unlimited")}
        initial={100}
        help={t("It is never exceeded.")}
      />
      <SeriesField
        path={at("min")}
        quantity="floor"
        label={t("Least flow")}
        blank={t("None")}
        help={t("A flow that must always pass.")}
      />
      <SeriesField
        path={at("safe_flow")}
        quantity="flow"
        label={t("Safe flow")}
        blank={t("None")}
        initial={100}
        help={t("Above this the river floods. It may be exceeded, at a cost.")}
      />
      <ValueField path={at("value")} />
      <Travel index={index} link={link} />
      <OutletCapacity path={at("max_by_level")} link={link} />
    </>
  );
}

function Travel({ index, link }: { index: number; link: Link }) {
  const at = (field: string): Path => ["links", index, field];
  const flow = lensFor(scenario.value, system.value, "flow");
  // Without a final flow a plan gains by draining the river, so it follows the earlier flow until it is set apart.
  const change = (fields: Partial<Link>, field: string) =>
    edit((draft) => {
      const own = Object.assign(draft.links?.[index] as Link, fields);
      const follows = link.final_flow === (link.travel_time ? link.earlier_flow : undefined);
      if (follows) own.final_flow = own.travel_time ? own.earlier_flow : undefined;
    }, `${index} ${field}`);
  const step = noun(scenario.value.time.step);
  return (
    <More
      title={t("Travel time, loss and rates of change")}
      paths={["travel_time", "loss", "earlier_flow", "final_flow", "max_rise", "max_fall"].map(at)}
    >
      <div class="fields">
        <NumberField
          label={t("Travel time")}
          unit={t("hours")}
          placeholder="0"
          value={link.travel_time ?? undefined}
          onChange={(hours) => change({ travel_time: hours }, "travel")}
          error={faultsAt(at("travel_time"))}
          help={t("Until its water arrives.")}
        />
        <NumberAt
          path={at("loss")}
          label={t("Loss")}
          lens={scaled("%", 100)}
          blank="0"
          help={t("The part that never arrives.")}
        />
        <NumberField
          label={t("Earlier flow")}
          about={at("earlier_flow")}
          unit={flow.unit}
          placeholder={t("unknown")}
          value={typeof link.earlier_flow === "number" ? flow.show(link.earlier_flow) : undefined}
          onChange={(typed) => change({ earlier_flow: typed === undefined ? undefined : flow.store(typed) }, "earlier")}
          error={faultsAt(at("earlier_flow"))}
          help={t("Before the horizon. The first rise or fall counts from it.")}
        />
        <NumberAt
          path={at("final_flow")}
          label={t("Final flow")}
          dimension="flow"
          blank={t("free")}
          help={t("The least left on its way at the end.")}
        />
        <NumberAt
          path={at("max_rise")}
          label={t("Most rise in flow")}
          dimension="flow"
          blank={t("any")}
          help={t("From one {step} to the next.", { step })}
        />
        <NumberAt
          path={at("max_fall")}
          label={t("Most fall in flow")}
          dimension="flow"
          blank={t("any")}
          help={t("From one {step} to the next.", { step })}
        />
      </div>
    </More>
  );
}

function OutletCapacity({ path, link }: { path: Path; link: Link }) {
  const lens = (dimension: Dimension) => lensFor(scenario.value, system.value, dimension);
  const { curve, level = 0 } = scenario.value.nodes.find(({ id }) => id === link.from) ?? {};
  return (
    <More title={t("Capacity by level")} paths={[path]}>
      <TableField
        path={path}
        label={t("Outlet capacity")}
        columns={[
          [t("Level"), lens("level")],
          [t("Flow"), lens("flow")],
        ]}
        initial={[
          [curve?.[0]?.[0] ?? level - 10, 0],
          [curve?.at(-1)?.[0] ?? level, 100],
        ]}
        help={t("The most it can pass at each level of the water behind it. A new table has assumed figures.")}
      />
    </More>
  );
}
