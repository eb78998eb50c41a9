/** What to release now, from today's storages, and what may follow. */

import { effect, signal, useSignal } from "@preact/signals";
import type { Node } from "../../shared/format.ts";
import type { Members, OutlookRequest } from "../../shared/operating.ts";
import { faultsAt, More, NumberAt, NumberField, TextField } from "../editor/fields.tsx";
import { readNumber } from "../editor/numbers.ts";
import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import { hoursIn, noun } from "../scenario/dates.ts";
import { moveStart } from "../scenario/horizon.ts";
import { displayUnit, levelLens, risingCurve, symbol } from "../scenario/units.ts";
import { Analysis, oneJob } from "../state/analyses.ts";
import { openings, restate, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";
import { Choice } from "./controls.tsx";

/** Two years, which is as far as it looks unless it is asked. */
const USUAL_HOURS = 17_532;
/** Reservoirs past this many are set in the editor. */
const MOST_RESERVOIRS = 6;

const outlook = new Analysis("outlook");
const [periods, policy] = [signal<number | undefined>(undefined), signal<OutlookRequest["policy"]>("stochastic")];
/** By node id. */
const watched = signal<Record<string, { level: number; unit: string } | undefined>>({});
const forecasts = signal<Record<string, Members | undefined>>({});

effect(() => {
  void openings.value;
  [periods.value, watched.value, forecasts.value] = [undefined, {}, {}];
});

function Reservoir({ node, index }: { node: Node; index: number }) {
  const [curve, name, own] = [risingCurve(node), node.name || node.id, watched.value[node.id]];
  const [unit, fault] = [displayUnit(system.value, curve ? "level" : "water"), useSignal("")];
  // A level may be typed with its own unit, as the rule that names it has it.
  const watch = (text: string) => {
    const [, digits = "", typed] = /^(.*?)\s*(ft|m)?$/.exec(text.trim()) ?? [];
    const level = readNumber(digits.replace(/^(\d),(\d{3})$/, "$1$2"));
    fault.value =
      level === undefined && text.trim()
        ? t("Write a number, such as {example}.", { example: curve ? "1025 ft" : "1025" })
        : "";
    watched.value = {
      ...watched.value,
      [node.id]: level === undefined ? undefined : { level, unit: (curve && typed) || unit },
    };
  };
  const shown = own && (own.unit === unit ? String(own.level) : `${own.level} ${symbol(own.unit)}`);
  return (
    <>
      <NumberAt
        path={["nodes", index, "storage", "initial"]}
        label={t("{name} at the start", { name })}
        dimension="water"
        lens={curve && levelLens(scenario.value, system.value, curve)}
      />
      <TextField
        label={t("Chance of {name} below", { name })}
        value={shown ?? ""}
        help={curve ? t("In {unit}, or add m or ft.", { unit: symbol(unit) }) : t("In {unit}.", { unit: symbol(unit) })}
        error={fault.value}
        onCommit={watch}
      />
    </>
  );
}

function keepForecast(node: string, members: Members | undefined): void {
  forecasts.value = { ...forecasts.value, [node]: members };
}

function Forecast({ node }: { node: Node }) {
  const [members, path] = [forecasts.value[node.id], ["nodes", scenario.value.nodes.indexOf(node), "inflow"]];
  return (
    <p class="group">
      <button type="button" onClick={() => (intake.value = { path, asForecast: keepForecast })}>
        {t("Forecast for {name}", { name: node.name || node.id })}
      </button>
      {members && (
        <small>
          {t("{count} members of {length} values, in {unit}.", {
            count: members.values.length,
            length: members.values[0]?.length,
            unit: symbol(members.unit ?? ""),
          })}{" "}
          <button type="button" class="link" onClick={() => keepForecast(node.id, undefined)}>
            {t("Remove it")}
          </button>
        </small>
      )}
    </p>
  );
}

export function OutlookView() {
  const { nodes, time, rules } = scenario.value;
  const byNode = <T,>(kept: Record<string, T | undefined>) =>
    nodes.flatMap(({ id }) => (kept[id] ? [{ ...kept[id], node: id }] : []));
  const members = byNode(forecasts.value);
  const undated = members.flatMap(({ dates, values }) => (dates ? [] : (values[0]?.length ?? [])));
  const usual = Math.min(time.periods, Math.round(USUAL_HOURS / hoursIn(time.step)), ...undated);
  const policies = {
    stochastic: t("Learnt (recommended)"),
    ...(rules?.length && { rules: t("The scenario's rules") }),
    standard: t("Standard"),
  };
  const chosen = policy.value && policy.value in policies ? policy.value : "stochastic";
  const start = () => {
    const request: OutlookRequest = {
      policy: chosen,
      periods: periods.value ?? usual,
      members,
      below: byNode(watched.value),
    };
    void outlook.start(oneJob(outlook, { outlook: request }));
  };
  const reservoirs = nodes.flatMap((node, index) => (node.storage ? [{ node, index }] : []));
  const fed = nodes.filter((node) => node.inflow !== undefined);
  const intro = t(
    "From today's storages, each year of the record is run as what may come, by a policy that cannot tell which year it is in. The date and the storages here are the scenario's own, so every view follows them.",
  );
  return (
    <AnalysisFrame analysis={outlook} intro={intro} action={t("Make the outlook")} start={start}>
      <TextField
        label={t("Starting on")}
        value={time.start}
        error={faultsAt(["time", "start"])}
        onCommit={(text) => restate((draft) => moveStart(draft, text))}
      />
      <NumberField
        label={t("Looking ahead")}
        unit={t("{step}s", { step: noun(time.step) })}
        placeholder={String(usual)}
        value={periods.value}
        fault={(count) =>
          Number.isInteger(count) && count >= 1 && count <= time.periods
            ? ""
            : t("The horizon has {periods}; lengthen it under Edit.", { periods: time.periods })
        }
        onChange={(count) => (periods.value = count)}
      />
      <Choice
        label={t("Policy")}
        of={policies as Record<string, string>}
        value={chosen}
        onChange={(name) => (policy.value = name)}
      />
      {reservoirs.slice(0, MOST_RESERVOIRS).map((reservoir) => (
        <Reservoir key={reservoir.node.id} {...reservoir} />
      ))}
      <More title={t("Use a forecast in place of the record")} paths={[]}>
        <p class="note">{t("A file or a paste with a row for each period and a column for each member.")}</p>
        {(fed.length > 0 ? fed : nodes).map((node) => (
          <Forecast key={node.id} node={node} />
        ))}
      </More>
    </AnalysisFrame>
  );
}
