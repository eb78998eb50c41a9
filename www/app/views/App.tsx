/** The full page: the toolbar, the questions, and the answer to the one that is asked. */

import type { ComponentType } from "preact";
import { Problems } from "../editor/Problems.tsx";
import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import { source } from "../state/document.ts";
import { displayed, isStale, outline } from "../state/run.ts";
import { dialog, editing, QUESTIONS, type Question, question, view } from "../state/view.ts";
import { Notices, Tabs } from "./controls.tsx";
import { ExportDialog } from "./ExportDialog.tsx";
import { Title } from "./Headline.tsx";
import { HelpDialog, MANUAL } from "./HelpDialog.tsx";
import { HindcastView } from "./HindcastView.tsx";
import { OutlookView } from "./OutlookView.tsx";
import { Editor, ImportDialog, PlanDialog } from "./onDemand.tsx";
import { RulesView } from "./RulesView.tsx";
import { ScenariosDialog } from "./ScenariosDialog.tsx";
import { ScheduleView } from "./ScheduleView.tsx";
import { SettingsDialog } from "./SettingsDialog.tsx";
import { ShareDialog } from "./ShareDialog.tsx";
import { SolversView } from "./SolversView.tsx";
import { Toolbar } from "./Toolbar.tsx";
import { TradeoffView } from "./TradeoffView.tsx";
import { Why } from "./Why.tsx";
import { YieldView } from "./YieldView.tsx";

const ANSWERS: Record<Question, ComponentType> = {
  schedule: ScheduleView,
  outlook: OutlookView,
  rules: RulesView,
  yield: YieldView,
  hindcast: HindcastView,
  tradeoff: TradeoffView,
  study: SolversView,
};
const DIALOGS = {
  plan: PlanDialog,
  scenarios: ScenariosDialog,
  settings: SettingsDialog,
  share: ShareDialog,
  export: ExportDialog,
  help: HelpDialog,
};

function Answer() {
  const View = ANSWERS[question.value];
  const { tradeoff, study, ...withoutInflows } = QUESTIONS;
  const ask = (name: Question) =>
    (view.value = name === "schedule" && outline.value?.has_inflows === false ? "sources" : name);
  return (
    <Tabs
      class="questions"
      label={t("Questions")}
      of={outline.value?.has_inflows === false ? withoutInflows : QUESTIONS}
      value={question.value}
      onChange={ask}
    >
      <Notices />
      {!editing.value && <Problems />}
      <Title />
      {displayed.value ? (
        <View />
      ) : (
        editing.value && <p class="prose">{t("The answer will appear here as soon as the scenario is complete.")}</p>
      )}
    </Tabs>
  );
}

export function App() {
  const OpenDialog = dialog.value && DIALOGS[dialog.value];
  return (
    <>
      <Toolbar />
      <div class={editing.value ? "body with-editor" : "body"}>
        {editing.value && <Editor />}
        <main class={isStale.value ? "is-stale" : undefined}>
          {source.value.kind !== "saved" && (
            <p class="tagline">
              {t("Tailrace plans what reservoirs should release, in your browser.")}{" "}
              <a href={MANUAL}>{t("Read the manual")}</a>
            </p>
          )}
          <Answer />
          <Why />
        </main>
      </div>
      {OpenDialog && <OpenDialog />}
      {intake.value && <ImportDialog />}
    </>
  );
}
