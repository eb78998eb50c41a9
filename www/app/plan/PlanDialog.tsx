/** "Plan my river": one short form, from the user's numbers to a schedule. */

import { batch, useSignal } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { check } from "tailrace-engine";
import type { Scenario, Step } from "../../shared/format.ts";
import { inPlainWords, SelectField, TextField } from "../editor/fields.tsx";
import { offered } from "../files/intake.ts";
import { releaseFile, warmFiles } from "../files/module.ts";
import { t } from "../language.ts";
import { stepChoices } from "../scenario/dates.ts";
import { adopt, replaceWhole, source } from "../state/document.ts";
import { prefer } from "../state/preferences.ts";
import { chosenSystem, dialog, editing, SYSTEMS, view } from "../state/view.ts";
import { Assumed } from "../views/Assumed.tsx";
import { Choice, Dialog } from "../views/controls.tsx";
import { build } from "./build.ts";
import {
  changePlan,
  changeReservoir,
  ENERGY,
  newPlan,
  newReservoir,
  openPlan,
  type Plan,
  plan,
  ranked,
} from "./form.ts";
import { pastedFrom } from "./PastedTable.tsx";
import { ReservoirFields } from "./ReservoirFields.tsx";
import type { Faults } from "./reservoir.ts";

function Order({ own }: { own: Plan }) {
  const aims = ranked(own);
  const raise = (index: number) => {
    const order = aims.map(({ key }) => key);
    order.splice(index - 1, 0, ...order.splice(index, 1));
    changePlan({ order });
  };
  const belowEnergy = aims.slice(aims.findIndex(({ key }) => key === ENERGY) + 1 || aims.length);
  if (aims.length < 2) return null;
  return (
    <fieldset>
      <legend>{t("What comes first")}</legend>
      <ol class="order">
        {aims.map(({ key, title }, index) => (
          <li key={key}>
            {title}{" "}
            {index > 0 && (
              <button type="button" aria-label={t("Move {title} up", { title })} onClick={() => raise(index)}>
                ↑
              </button>
            )}
          </li>
        ))}
      </ol>
      {belowEnergy.length > 0 && (
        <small>{t("Below energy, a demand gets only what costs next to none, and a level is not kept.")}</small>
      )}
    </fieldset>
  );
}

function Horizon({ own, faults }: { own: Plan; faults: Faults }) {
  const isOpen = useSignal(Boolean(own.name || own.start || own.periods || own.step));
  return (
    <details
      class="more"
      open={isOpen.value || Boolean(faults.start || faults.periods)}
      onToggle={(event) => (isOpen.value = event.currentTarget.open)}
    >
      <summary>{t("The plan's name and dates")}</summary>
      <div class="fields">
        <TextField label={t("Name of the plan")} value={own.name} onInput={(name) => changePlan({ name })} />
        <TextField
          label={t("Plan from")}
          placeholder={t("The record's start")}
          value={own.start ?? ""}
          error={faults.start}
          help={t("After the record's end, you get an outlook.")}
          onCommit={(start) => changePlan({ start })}
        />
        <TextField
          label={t("Periods")}
          placeholder={t("To the record's end")}
          value={own.periods ?? ""}
          error={faults.periods}
          onInput={(periods) => changePlan({ periods })}
        />
        <SelectField
          label={t("Step")}
          of={{ "": t("As the record"), ...stepChoices() }}
          value={own.step ?? ""}
          onChange={(step) => changePlan({ step: (step as Step) || undefined })}
        />
      </div>
    </details>
  );
}

/** Whether the open scenario is the one that the form last made, and has not been edited since. */
function isOpenAsMade({ made }: Plan): boolean {
  const from = source.value;
  return from.kind === "saved" && from.id === made?.id && from.revision === made.revision;
}

function show(own: Plan, scenario: Scenario, replaces: boolean): void {
  batch(() => {
    if (replaces) replaceWhole(scenario);
    else adopt(scenario);
    const made = source.value;
    if (made.kind === "saved") changePlan({ made: { id: made.id, revision: made.revision } });
    [view.value, editing.value, dialog.value] = ["schedule", null, null];
    // Units that were left as the form offered them are no choice, and other scenarios keep their own.
    if (own.system === newPlan().system) return;
    chosenSystem.value = own.system;
    prefer({ system: own.system });
  });
}

export function PlanDialog() {
  useMemo(openPlan, []);
  const [own, isTried, form] = [plan.value as Plan, useSignal(false), useRef<HTMLFormElement>(null)];
  const { scenario, faults, doubts } = useMemo(() => build(own), [own]);
  const problems = useMemo(() => (scenario ? check(JSON.stringify(scenario)) : []), [scenario]);
  useEffect(() => {
    warmFiles();
    return releaseFile;
  }, []);
  useEffect(() => {
    const table = offered.value;
    const { key } = own.reservoirs.find(({ inflow }) => !inflow.read) ?? own.reservoirs[0] ?? {};
    if (table && key) changeReservoir(key, () => ({ inflow: pastedFrom(table) }));
    offered.value = null;
  }, [offered.value]);

  const submit = (event: Event, replaces = isOpenAsMade(own)) => {
    event.preventDefault();
    isTried.value = true;
    if (scenario && problems.length === 0) show(own, scenario, replaces);
    else setTimeout(() => form.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus());
  };
  // Faults are shown once the user has tried, and not while the form is half filled in.
  const shown = isTried.value ? faults : {};
  return (
    <Dialog title={t("Plan my river")} onClose={() => (dialog.value = null)}>
      <form class="plan" ref={form} onSubmit={submit}>
        <div class="controls">
          <Choice
            label={t("Your figures are in")}
            of={SYSTEMS}
            value={own.system}
            onChange={(system) => changePlan({ system })}
          />
          <button type="button" class="link" onClick={() => ([plan.value, isTried.value] = [newPlan(), false])}>
            {t("Clear the form")}
          </button>
        </div>
        {own.reservoirs.map((reservoir) => (
          <ReservoirFields key={reservoir.key} plan={own} form={reservoir} faults={shown} />
        ))}
        <button type="button" onClick={() => changePlan({ reservoirs: [...own.reservoirs, newReservoir()] })}>
          {t("Add a reservoir downstream")}
        </button>
        <Order own={own} />
        <Horizon own={own} faults={isTried.value ? faults : { start: faults.start ?? "" }} />
        {scenario && (
          <section class="assumed" aria-label={t("Assumed figures")}>
            <b>{t("Assumed figures")}</b>
            <Assumed scenario={scenario} system={own.system} />
          </section>
        )}
        <div class="submit">
          {doubts?.map((doubt) => (
            <p key={doubt} class="notice warning">
              {doubt}
            </p>
          ))}
          <button type="submit" class="primary">
            {t("Make the plan")}
          </button>
          {isOpenAsMade(own) && (
            <>
              <small>{t("It replaces the open plan.")}</small>
              <button type="button" onClick={(event) => submit(event, false)}>
                {t("Keep both")}
              </button>
            </>
          )}
          <span class="error" role="alert">
            {problems.slice(0, 3).map(({ name, message }) => `${name ? `${name}: ` : ""}${inPlainWords(message)} `)}
            {Object.keys(shown).length > 0 && t("Mend the marked fields first.")}
          </span>
        </div>
      </form>
    </Dialog>
  );
}
