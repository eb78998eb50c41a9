/** What belongs to the scenario as a whole: its name, horizon, objective and units. */

import { messageOf } from "../../shared/errors.ts";
import type { Step } from "../../shared/format.ts";
import { paragraph, t } from "../language.ts";
import { changeUnit } from "../scenario/conversion.ts";
import { isDate, label, noun, stepChoices } from "../scenario/dates.ts";
import { changeHorizon, changeStep, moveStart } from "../scenario/horizon.ts";
import { WEIGHTS } from "../scenario/names.ts";
import { titleOf } from "../scenario/text.ts";
import { type Dimension, documentUnit, MEASURES, symbol, unitsOf } from "../scenario/units.ts";
import { adopt, restate, saveFile, scenario, scenarioText, undo } from "../state/document.ts";
import { notify, warn } from "../state/notices.ts";
import { faultsAt, NumberAt, NumberField, SelectAt, SelectField, TextAt, TextField } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";

const KINDS = {
  balanced: t("Balanced: shortages and energy"),
  product: t("Product: the paper's Eq. 1"),
  benefit: t("Benefit: the most value"),
};
const DIMENSIONS: Record<Dimension, string> = {
  water: t("Volumes"),
  level: t("Levels"),
  area: t("Areas"),
  depth: t("Evaporation"),
  flow: t("Flows in tables"),
};

const SECTOR_WEIGHTS: Record<string, [title: string, usual: string]> = {
  industry: [t("Weight of industry"), "0.3"],
  agriculture: [t("Weight of agriculture"), "0.2"],
  domestic: [t("Weight of domestic"), "0.5"],
};

function setStep(step: Step): void {
  try {
    const isCut = restate((draft) => changeStep(draft, step));
    const { start, periods } = scenario.value.time;
    const [period, count] = [noun(step), periods.toLocaleString("en")];
    const [first, last] = [label(start, step, 0), label(start, step, periods - 1)];
    notify({
      topic: "edit",
      text: paragraph([
        t("Each series was resampled by the {period}, keeping its volume.", { period }),
        /"max_(rise|fall)"/.test(scenarioText.value) && t("Limits on rise and fall were scaled to it."),
        t("The horizon is now {count} {period}s, from {first} to {last}.", { count, period, first, last }),
        isCut && t("What did not fill a whole {period} at its ends is left out.", { period }),
      ]),
      action: { label: t("Undo"), run: undo },
    });
  } catch (error) {
    warn("edit", t("The step was not changed. {cause}", { cause: messageOf(error) }));
  }
}

export function GeneralForm() {
  const whole = scenario.value;
  const { start, step, periods } = whole.time;
  const isBenefit = whole.objective?.kind === "benefit";
  const setStart = (text: string) => restate((draft) => moveStart(draft, text));
  const setPeriods = (count: number | undefined) =>
    count !== undefined && restate((draft) => changeHorizon(draft, { periods: count }), "periods");
  const notCount = (count: number) =>
    Number.isInteger(count) && count >= 1 && count <= 100_000 ? "" : t("Write a whole number from 1 to 100,000.");
  return (
    <>
      <TextAt
        path={["name"]}
        label={t("Scenario name")}
        help={t("Shown in the list of your scenarios, and on reports.")}
      />
      <TextAt path={["notes"]} label={t("Notes")} isLong help={t("Sources and assumptions.")} />
      <h3>{t("Horizon")}</h3>
      <div class="fields">
        <TextField
          label={t("Start")}
          value={start}
          onCommit={setStart}
          error={faultsAt(["time", "start"])}
          help={t("Such as 2015-01-01. Values outside the horizon are kept.")}
        />
        <NumberField
          label={t("Periods")}
          value={periods}
          onChange={setPeriods}
          fault={notCount}
          error={faultsAt(["time", "periods"])}
          help={isDate(start) ? t("The last is {date}.", { date: label(start, step, periods - 1) }) : t("How many.")}
        />
        <SelectField
          label={t("Step")}
          of={stepChoices()}
          value={step}
          onChange={(chosen) => setStep(chosen as Step)}
          error={faultsAt(["time", "step"])}
          help={t("The length of a period.")}
        />
      </div>
      <h3>{t("Objective")}</h3>
      <SelectAt
        path={["objective", "kind"]}
        fallback="balanced"
        label={t("Kind")}
        of={KINDS}
        help={t("How one schedule is judged better than another.")}
      />
      {isBenefit ? (
        <>
          <SeriesField
            path={["objective", "energy_price"]}
            quantity="plain"
            label={t("Energy price")}
            blank={t("None")}
            initial={1}
            unit={t("per MWh")}
            help={t("May be negative.")}
          />
          <NumberAt
            path={["objective", "flood_cost"]}
            label={t("Flood cost")}
            unit={t("per {unit}", { unit: symbol(documentUnit(whole, "water")) })}
            blank={t("none")}
            help={t("For water above a flood pool or a safe flow, each period.")}
          />
        </>
      ) : (
        <div class="fields">
          {Object.entries(WEIGHTS).map(([goal, title]) => (
            <NumberAt
              key={goal}
              path={["objective", "weights", goal]}
              label={title}
              blank="1"
              help={t("Against the other goals.")}
            />
          ))}
        </div>
      )}
      {(!isBenefit || whole.objective?.priorities) && (
        <NumberAt
          path={["objective", "hedging"]}
          label={t("Hedging")}
          blank="0.5"
          help={t("From 0 to 1: how much worse one deep shortage is than several slight ones.")}
        />
      )}
      <h3>{t("Weights of the supply sectors")}</h3>
      <p class="error">{faultsAt(["objective", "sector_weights"], true)}</p>
      <div class="fields">
        {Object.entries(SECTOR_WEIGHTS).map(([sector, [title, usual]]) => (
          <NumberAt
            key={sector}
            path={["objective", "sector_weights", sector]}
            label={title}
            blank={usual}
            help={t("The three sum to 1.")}
          />
        ))}
      </div>
      <h3>{t("Units in the file")}</h3>
      <div class="fields">
        {(Object.keys(DIMENSIONS) as Dimension[]).map((dimension) => (
          <SelectField
            key={dimension}
            label={DIMENSIONS[dimension]}
            of={Object.fromEntries(unitsOf(MEASURES[dimension]).map(({ name }) => [name, symbol(name)]))}
            value={documentUnit(whole, dimension)}
            onChange={(unit) => restate((draft) => changeUnit(draft, dimension, unit))}
            help={t("Its numbers are converted.")}
          />
        ))}
      </div>
      <p class="note">{t("The units on this page are chosen under Settings.")}</p>
      <div class="group">
        <button type="button" onClick={saveFile}>
          {t("Save as a file")}
        </button>
        <button type="button" onClick={() => adopt({ ...whole, name: `${titleOf(whole)} (copy)` })}>
          {t("Make a copy")}
        </button>
      </div>
    </>
  );
}
