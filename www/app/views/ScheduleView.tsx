/** The schedule: its headline, and its views. */

import type { ComponentType } from "preact";
import { useEffect } from "preact/hooks";
import { paragraph, t } from "../language.ts";
import { plainNotes } from "../scenario/assumptions.ts";
import { scenario } from "../state/document.ts";
import { addBaseline, displayed, headline, outline, preferred, runState } from "../state/run.ts";
import { editField, keyOf, SCHEDULE_VIEWS, system, view } from "../state/view.ts";
import { Assumed } from "./Assumed.tsx";
import { Byline, WorkLonger } from "./Byline.tsx";
import { Cascade } from "./Cascade.tsx";
import { Tabs } from "./controls.tsx";
import { DataTable } from "./DataTable.tsx";
import { Headline } from "./Headline.tsx";
import { Overview } from "./Overview.tsx";
import { Picture } from "./Picture.tsx";

function Supply() {
  return (
    <>
      {!scenario.value.demands?.length && <p>{t("This scenario has no demands. Add one under Edit.")}</p>}
      <div class="columns">
        <Picture id="supply" />
        <Picture id="by-demand" />
      </div>
      <DataTable id="demands" />
      <DataTable id="areas" />
      <DataTable id="deliveries" />
    </>
  );
}

function Energy() {
  return (
    <>
      {!scenario.value.links?.some((link) => link.turbine || link.pump) && (
        <p>{t("This scenario has no plants or pumps. Add one under Edit.")}</p>
      )}
      <div class="columns">
        <Picture id="energy" />
        <DataTable id="plants" />
      </div>
      <DataTable id="energy" />
      <DataTable id="head" />
    </>
  );
}

function Reasons() {
  const words = headline.value;
  useEffect(() => void addBaseline(), [displayed.value]);
  return (
    <>
      <div class="prose">
        {words?.priorities.map(({ name, detail }, index) => (
          <p key={index}>
            <b>{`${index + 1}. ${name}:`}</b> {detail}
          </p>
        ))}
        {words?.reasons.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        {runState.value === "running" && <p>{t("The value of water is worked out when the solver has finished.")}</p>}
        {words?.baseline && (
          <p>
            {paragraph([
              words.baseline,
              t("The standard policy serves demands now, stores the rest, and spills when full."),
            ])}{" "}
            <button type="button" class="link" onClick={() => (preferred.value = "baseline")}>
              {t("Show its schedule")}
            </button>
          </p>
        )}
      </div>
      <DataTable id="violations" />
      <div class="columns">
        <DataTable id="binding" />
        <DataTable id="water-value" />
      </div>
      <details class="more">
        <summary>{t("The score and its proof")}</summary>
        <p class="prose">{words?.objective}</p>
        <DataTable id="priorities" />
      </details>
    </>
  );
}

function Sources() {
  return (
    <div class="prose">
      <h2>{t("Sources and assumptions")}</h2>
      <p class="notes">
        {scenario.value.notes ? plainNotes(scenario.value) : t("This scenario has no notes. Add them under Edit.")}
      </p>
      <Assumed scenario={scenario.value} system={system.value} onEdit={editField} />
      <h2>{t("The method")}</h2>
      <p>
        {t(
          'The model and the PSO-CSA algorithm follow Liu, Lu, Zou, Deng, Liu and Yan (2023), "Research on Sustainable Scheduling of Cascade Reservoirs Based on Improved Crow Search Algorithm", Water 15(3), 578. The convex solver finds the best schedule it can, and proves a bound that no schedule can pass.',
        )}
      </p>
    </div>
  );
}

const BODIES: Record<keyof typeof SCHEDULE_VIEWS, ComponentType> = {
  schedule: Overview,
  supply: Supply,
  energy: Energy,
  reasons: Reasons,
  sources: Sources,
};

export function ScheduleView() {
  const name = keyOf(SCHEDULE_VIEWS, view.value) ?? "schedule";
  const Body = BODIES[name];
  if (outline.value?.has_inflows === false)
    return (
      <div class="columns">
        <Cascade />
        <Sources />
      </div>
    );
  return (
    <>
      <Headline />
      <WorkLonger />
      <Tabs
        class="views"
        label={t("Views of the schedule")}
        of={SCHEDULE_VIEWS}
        value={name}
        onChange={(chosen) => (view.value = chosen)}
        beside={<Byline />}
      >
        <Body />
      </Tabs>
    </>
  );
}
