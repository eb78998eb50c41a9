/** Files to take away. */

import { useSignal } from "@preact/signals";
import { type Dashboard, writeLink } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import { download } from "../files/download.ts";
import { callFiles } from "../files/module.ts";
import { t } from "../language.ts";
import { saveFile } from "../state/document.ts";
import { current, displayed, headline, isStale, ranWith, runState } from "../state/run.ts";
import { dialog } from "../state/view.ts";
import { Dialog } from "./controls.tsx";

/** The report carries the scenario that was solved, even if it has been edited since. */
function report(dashboard: Dashboard): string | undefined {
  const text = displayed.value?.text ?? "";
  return dashboard.report(
    `${location.href.split(/[?#]/)[0]}#${writeLink(text, JSON.stringify(ranWith.value ?? {}))}`,
    JSON.parse(text).notes ?? "",
  );
}

function workbook(dashboard: Dashboard): Promise<BlobPart> {
  return callFiles("workbook", dashboard.tables() ?? "[]");
}

const EXPORTS: [
  label: string,
  help: string,
  extension: string,
  make: (dashboard: Dashboard) => BlobPart | undefined | Promise<BlobPart>,
][] = [
  [t("Report"), t("One HTML file that prints well: a one-page summary, then charts and tables."), "html", report],
  [t("Workbook"), t("Every table, in an .xlsx file."), "xlsx", workbook],
  [
    t("Schedule as CSV"),
    t("Every flow, storage and level, at full precision."),
    "csv",
    (dashboard) => dashboard.csv("schedule"),
  ],
  [
    t("Result as JSON"),
    t("For programs: always in hm³, metres and MWh."),
    "json",
    (dashboard) => dashboard.solution(null),
  ],
];

export function ExportDialog() {
  const fault = useSignal("");
  const save = async ([, , extension, make]: (typeof EXPORTS)[number]) => {
    const dashboard = current.value?.dashboard;
    try {
      if (dashboard) download(t("{name} result", { name: dashboard.outline().name }), extension, await make(dashboard));
    } catch (error) {
      fault.value = messageOf(error);
    }
  };
  return (
    <Dialog title={t("Export")} onClose={() => (dialog.value = null)}>
      {isStale.value && <p class="notice warning">{t("The result is for an earlier version of the scenario.")}</p>}
      {runState.value === "running" && (
        <p class="notice">{t("The solver is still running: a file made now holds the best schedule so far.")}</p>
      )}
      <div class="exports">
        {EXPORTS.map((entry) => (
          <p key={entry[0]}>
            <button type="button" disabled={!headline.value} onClick={() => save(entry)}>
              {entry[0]}
            </button>
            {entry[1]}
          </p>
        ))}
        <p>
          <button type="button" onClick={saveFile}>
            {t("Scenario file")}
          </button>
          {t("The inputs, to open here or with the command line.")}
        </p>
      </div>
      <p class="note">{t("Each chart has its own SVG and PNG buttons, and each table a CSV button.")}</p>
      <p class="error" role="alert">
        {fault.value}
      </p>
    </Dialog>
  );
}
