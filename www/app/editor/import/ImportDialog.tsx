/** Takes a file or a paste, and shows what was found in it before anything changes. */

import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { Options } from "tailrace-files";
import { intake, takeFile } from "../../files/intake.ts";
import { releaseFile } from "../../files/module.ts";
import { t } from "../../language.ts";
import { pathText } from "../../scenario/paths.ts";
import { type Slot, slots } from "../../scenario/series.ts";
import { scenario } from "../../state/document.ts";
import { Dialog } from "../../views/controls.tsx";
import { SelectField, TextField } from "../fields.tsx";
import { ForecastPreview } from "./ForecastPreview.tsx";
import { PointsPreview } from "./PointsPreview.tsx";
import { RawGrid } from "./RawGrid.tsx";
import { changed, type Source } from "./reading.ts";
import { SeriesPreview } from "./SeriesPreview.tsx";
import { observedSlots, type TableSlot, tableSlots } from "./targets.ts";

let filesTaken = 0;

function Contents({ bytes, name, target }: { bytes: Uint8Array; name: string; target: Slot | TableSlot }) {
  const [answers, line] = [useSignal<Options>({}), useSignal(0)];
  const source: Source = {
    bytes,
    name,
    answers: answers.value,
    answer: (changes) => (answers.value = changed(answers.value, changes)),
    showLine: (own) => (line.value = own),
  };
  const wanted = "kind" in target ? target.kind : intake.value?.asForecast ? "members" : "series";
  return (
    <div class="import">
      <RawGrid source={source} wanted={wanted} line={line.value} />
      <section aria-label={t("What will be imported")}>
        {"kind" in target ? (
          <PointsPreview key={target.kind} source={source} slot={target} />
        ) : wanted === "members" ? (
          <ForecastPreview source={source} slot={target} />
        ) : (
          <SeriesPreview source={source} slot={target} />
        )}
      </section>
    </div>
  );
}

export function ImportDialog() {
  const { path, file, text = "", asRecord, asForecast, isObserved } = intake.value ?? {};
  const [bytes, key] = useMemo(
    () => [file?.bytes ?? (text.trim() ? new TextEncoder().encode(text) : undefined), ++filesTaken] as const,
    [file, text],
  );
  useEffect(() => releaseFile, []);

  const all = [...slots(scenario.value), ...tableSlots(scenario.value)];
  const targets = isObserved
    ? observedSlots(scenario.value)
    : all.filter((slot) => !(asRecord || asForecast) || slot.path.at(-1) === "inflow");
  const firstFed = scenario.value.nodes.findIndex((node) => node.inflow !== undefined);
  const wanted = pathText(
    path ?? (isObserved ? targets[0]?.path : undefined) ?? ["nodes", Math.max(0, firstFed), "inflow"],
  );
  const target = targets.find((slot) => pathText(slot.path) === wanted);

  return (
    <Dialog
      title={
        isObserved
          ? t("Bring observed levels")
          : asRecord
            ? t("Bring a record")
            : asForecast
              ? t("Bring a forecast")
              : t("Import")
      }
      onClose={() => (intake.value = null)}
    >
      <div class="fields import-source">
        <SelectField
          label={t("Into")}
          of={Object.fromEntries(targets.map((slot) => [pathText(slot.path), slot.title]))}
          value={target ? wanted : ""}
          error={target ? "" : t("Add a reservoir first, under Edit.")}
          onChange={(chosen) =>
            (intake.value = { ...intake.value, path: targets.find((slot) => pathText(slot.path) === chosen)?.path })
          }
        />
        <label class="field">
          <span>{file ? t("File: {name}", { name: file.name }) : t("Choose or drop a file")}</span>
          <input type="file" onChange={(event) => takeFile(event.currentTarget.files?.[0])} />
        </label>
      </div>
      {!file && (
        <TextField
          isLong
          label={t("Paste from a spreadsheet")}
          value={text}
          onInput={(typed) => (intake.value = { ...intake.value, text: typed })}
          help={
            asForecast
              ? t("A row for each period, and a column for each member.")
              : t("Dates and values, a year-by-month table, or a bare column of numbers.")
          }
        />
      )}
      {bytes && target && <Contents key={key} bytes={bytes} name={file?.name ?? t("Pasted values")} target={target} />}
    </Dialog>
  );
}
