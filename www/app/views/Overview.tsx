/** The cascade beside its charts, and the tables to operate from. */

import type { InflowRecord } from "tailrace-engine";
import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import { observed, scenario, setObserved } from "../state/document.ts";
import { focus, isCrowded, outline, picked, searchBudget } from "../state/run.ts";
import { Cascade } from "./Cascade.tsx";
import { Choice } from "./controls.tsx";
import { DataTable } from "./DataTable.tsx";
import { Picture } from "./Picture.tsx";
import { UnitChoices } from "./SettingsDialog.tsx";

function NodeChoice() {
  // An object would put keys that are numbers in their own order.
  const nodes = Object.fromEntries((outline.value?.nodes ?? []).map(([index, name]) => [`#${index}`, name]));
  return (
    <Choice
      label={t("Show")}
      of={isCrowded.value ? nodes : { "#": t("The whole river"), ...nodes }}
      value={`#${focus.value ?? ""}`}
      onChange={(key) => (picked.value = key === "#" ? null : Number(key.slice(1)))}
    />
  );
}

function Observed() {
  const asRecord = (record: InflowRecord) =>
    setObserved([...observed.value.filter(({ node }) => node !== record.node), record]);
  const path = scenario.value.nodes[focus.value ?? -1]?.storage ? ["nodes", focus.value ?? 0, "storage"] : undefined;
  if (!scenario.value.nodes.some((node) => node.storage)) return null;
  return (
    <p class="tools">
      <button type="button" onClick={() => (intake.value = { asRecord, isObserved: true, path })}>
        {t("Add observed levels")}
      </button>
      {observed.value.length > 0 && (
        <button type="button" onClick={() => setObserved([])}>
          {t("Remove observed levels")}
        </button>
      )}
    </p>
  );
}

export function Overview() {
  return (
    <>
      <div class="stage">
        <div>
          <Cascade />
          <p class="note">{t("Click a shortage, a spill or a level to see why. Drag along a chart to zoom.")}</p>
        </div>
        <div>
          {searchBudget.value !== undefined && <Picture id="convergence" />}
          {focus.value !== null && <NodeChoice />}
          <Picture id="levels" />
          <Observed />
          <Picture id="floods" />
          <Picture id="releases" />
          <Picture id="supply" />
          <Picture id="flows" />
          <Picture id="power" />
        </div>
      </div>
      <div class="controls">
        {(outline.value?.nodes.length ?? 0) > 1 && <NodeChoice />}
        <UnitChoices />
      </div>
      <DataTable id="operation" isEditable />
      <DataTable id="yearly" />
      <DataTable id="transit" />
      <DataTable id="violations" />
    </>
  );
}
