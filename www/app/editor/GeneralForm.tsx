/** What belongs to the scenario as a whole: its name, horizon, objective and units. */

import { messageOf } from "../../shared/errors.ts";
import type { Step } from "../../shared/format.ts";
import { changeUnit } from "../scenario/conversion.ts";
import { isDate, label, noun, stepChoices } from "../scenario/dates.ts";
import { changeHorizon, changeStep, moveStart } from "../scenario/horizon.ts";
import { titleOf } from "../scenario/text.ts";
import { type Dimension, documentUnit, MEASURES, symbol, unitsOf } from "../scenario/units.ts";
import { openExample } from "../state/address.ts";
import { adopt, edit, saveFile, scenario, scenarioText, source, undo } from "../state/document.ts";
import { notify, warn } from "../state/notices.ts";
import { forget } from "../state/storage.ts";
import { faultsAt, NumberAt, NumberField, SelectAt, SelectField, TextAt, TextField } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";

const KINDS = {
  balanced: "Balanced: shortages and energy",
  product: "Product: the paper's Eq. 1",
  benefit: "Benefit: the most value",
};
const DIMENSIONS: Record<Dimension, string> = {
  water: "Volumes",
  level: "Levels",
  area: "Areas",
  depth: "Evaporation",
  flow: "Flows in tables",
};

function setStep(step: Step): void {
  try {
    const isCut = edit((draft) => changeStep(draft, step));
    const { start, periods } = scenario.value.time;
    const scaledToo = /"max_(rise|fall)"/.test(scenarioText.value) ? " Limits on rise and fall were scaled to it." : "";
    notify({
      topic: "edit",
      text: `Each series was resampled by the ${noun(step)}, keeping its volume.${scaledToo} The horizon is now ${periods.toLocaleString("en")} ${noun(step)}s, from ${label(start, step, 0)} to ${label(start, step, periods - 1)}.${isCut ? ` What did not fill a whole ${noun(step)} at its ends is left out.` : ""}`,
      action: { label: "Undo", run: undo },
    });
  } catch (error) {
    warn("edit", `The step was not changed. ${messageOf(error)}`);
  }
}

function remove(id: string): void {
  const kept = scenario.value;
  forget(id);
  openExample("oroville-2015", {});
  notify({
    topic: "edit",
    text: `"${titleOf(kept)}" was deleted from this browser.`,
    action: { label: "Bring it back", run: () => adopt(kept) },
  });
}

export function GeneralForm() {
  const [whole, from] = [scenario.value, source.value];
  const { start, step, periods } = whole.time;
  const isBenefit = whole.objective?.kind === "benefit";
  const setStart = (text: string) => edit((draft) => moveStart(draft, text));
  const setPeriods = (count: number | undefined) =>
    count !== undefined && edit((draft) => changeHorizon(draft, { periods: count }), "periods");
  const notCount = (count: number) =>
    Number.isInteger(count) && count >= 1 && count <= 100_000 ? "" : "Write a whole number from 1 to 100,000.";
  return (
    <>
      <TextAt path={["name"]} label="Scenario name" help="Shown in the list of your scenarios, and on reports." />
      <TextAt path={["notes"]} label="Notes" isLong help="Sources and assumptions." />
      <h3>Horizon</h3>
      <div class="fields">
        <TextField
          label="Start"
          value={start}
          onCommit={setStart}
          error={faultsAt(["time", "start"])}
          help="Such as 2015-01-01. Values outside the horizon are kept."
        />
        <NumberField
          label="Periods"
          value={periods}
          onChange={setPeriods}
          fault={notCount}
          error={faultsAt(["time", "periods"])}
          help={isDate(start) ? `The last is ${label(start, step, periods - 1)}.` : "How many."}
        />
        <SelectField
          label="Step"
          of={stepChoices()}
          value={step}
          onChange={(chosen) => setStep(chosen as Step)}
          error={faultsAt(["time", "step"])}
          help="The length of a period."
        />
      </div>
      <h3>Objective</h3>
      <SelectAt
        path={["objective", "kind"]}
        fallback="balanced"
        label="Kind"
        of={KINDS}
        help="How one schedule is judged better than another."
      />
      {isBenefit ? (
        <>
          <SeriesField
            path={["objective", "energy_price"]}
            quantity="plain"
            label="Energy price"
            blank="None"
            initial={1}
            unit="per MWh"
            help="May be negative."
          />
          <NumberAt
            path={["objective", "flood_cost"]}
            label="Flood cost"
            unit={`per ${symbol(documentUnit(whole, "water"))}`}
            blank="none"
            help="For water above a flood pool or a safe flow, each period."
          />
        </>
      ) : (
        <div class="fields">
          {["supply", "ecology", "energy", "flood"].map((goal) => (
            <NumberAt
              key={goal}
              path={["objective", "weights", goal]}
              label={`Weight of ${goal}`}
              blank="1"
              help="Against the other goals."
            />
          ))}
        </div>
      )}
      {(!isBenefit || whole.objective?.priorities) && (
        <NumberAt
          path={["objective", "hedging"]}
          label="Hedging"
          blank="0.5"
          help="From 0 to 1: how much worse one deep shortage is than several slight ones."
        />
      )}
      <h3>Weights of the supply sectors</h3>
      <p class="error">{faultsAt(["objective", "sector_weights"], true)}</p>
      <div class="fields">
        {Object.entries({ industry: "0.3", agriculture: "0.2", domestic: "0.5" }).map(([sector, usual]) => (
          <NumberAt
            key={sector}
            path={["objective", "sector_weights", sector]}
            label={`Weight of ${sector}`}
            blank={usual}
            help="The three sum to 1."
          />
        ))}
      </div>
      <h3>Units in the file</h3>
      <div class="fields">
        {(Object.keys(DIMENSIONS) as Dimension[]).map((dimension) => (
          <SelectField
            key={dimension}
            label={DIMENSIONS[dimension]}
            of={Object.fromEntries(unitsOf(MEASURES[dimension]).map(({ name }) => [name, symbol(name)]))}
            value={documentUnit(whole, dimension)}
            onChange={(unit) => edit((draft) => changeUnit(draft, dimension, unit))}
            help="Its numbers are converted."
          />
        ))}
      </div>
      <p class="note">The units on this page are chosen under Settings.</p>
      <div class="group">
        <button type="button" onClick={saveFile}>
          Save as a file
        </button>
        <button type="button" onClick={() => adopt({ ...whole, name: `${titleOf(whole)} (copy)` })}>
          Make a copy
        </button>
        {from.kind === "saved" && (
          <button type="button" onClick={() => remove(from.id)}>
            Delete this scenario
          </button>
        )}
      </div>
    </>
  );
}
