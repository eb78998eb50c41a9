/** Takes a file or a paste, and shows what was found in it before anything changes. */
import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { Options, Question } from "tailrace-files";
import { messageOf } from "../../../shared/errors.ts";
import { intake, takeFile } from "../../files/intake.ts";
import { type Files, loadFiles } from "../../files/module.ts";
import { pathText } from "../../scenario/paths.ts";
import { slots } from "../../scenario/series.ts";
import { scenario } from "../../state/document.ts";
import { Dialog } from "../../views/controls.tsx";
import { SelectField, TextField } from "../fields.tsx";
import { CurvePreview } from "./CurvePreview.tsx";
import { SeriesPreview } from "./SeriesPreview.tsx";

/** What both previews work from. */
export interface Source {
  files: Files;
  bytes: Uint8Array;
  name: string;
  answers: Options;
  answer(option: string, value: string | undefined): void;
}

const CHOICES: Record<string, string> = {
  dmy: "Day, month, year",
  mdy: "Month, day, year",
  ymd: "Year, month, day",
  none: "One number",
  point: "A point: 1.234 is just over one",
  comma: "A comma: 1,234 is just over one",
};

export function Ask({ question, source }: { question: Question; source: Source }) {
  return (
    <fieldset class="question">
      <legend>{question.question}</legend>
      <div class="group">
        {question.choices.map((choice) => (
          <button key={choice} type="button" onClick={() => source.answer(question.option, choice)}>
            {question.option === "column" || question.option === "sheet" ? choice : (CHOICES[choice] ?? choice)}
          </button>
        ))}
      </div>
    </fieldset>
  );
}

export function ImportDialog() {
  const { path, file, text = "", asRecord } = intake.value ?? {};
  const [files, fault, answers] = [useSignal<Files | null>(null), useSignal(""), useSignal<Options>({})];
  useEffect(() => {
    loadFiles().then(
      (loaded) => (files.value = loaded),
      (error) => (fault.value = messageOf(error)),
    );
  }, []);
  const bytes = useMemo(() => file?.bytes ?? (text.trim() ? new TextEncoder().encode(text) : undefined), [file, text]);
  useEffect(() => {
    answers.value = {};
  }, [bytes]);

  const { nodes } = scenario.value;
  const curves = nodes.flatMap((node, n) =>
    node.storage ? [{ path: ["nodes", n, "curve"], quantity: undefined, title: `${node.name || node.id}: curve` }] : [],
  );
  const targets = [...slots(scenario.value), ...curves].filter((slot) => !asRecord || slot.path.at(-1) === "inflow");
  const wanted = pathText(
    path ?? [
      "nodes",
      Math.max(
        0,
        nodes.findIndex((node) => node.inflow !== undefined),
      ),
      "inflow",
    ],
  );
  const target = targets.find((slot) => pathText(slot.path) === wanted);
  const answer = (option: string, value: string | undefined) => (answers.value = { ...answers.value, [option]: value });
  const source = files.value &&
    bytes && { files: files.value, bytes, name: file?.name ?? "Pasted values", answers: answers.value, answer };

  return (
    <Dialog title={asRecord ? "Bring a record" : "Import"} onClose={() => (intake.value = null)}>
      <SelectField
        label="Into"
        of={Object.fromEntries(targets.map((slot) => [pathText(slot.path), slot.title]))}
        value={target ? wanted : ""}
        error={target ? "" : "Add a reservoir first, under Edit."}
        onChange={(chosen) =>
          (intake.value = { ...intake.value, path: targets.find((slot) => pathText(slot.path) === chosen)?.path })
        }
      />
      {!file && (
        <TextField
          isLong
          label="Paste from a spreadsheet"
          value={text}
          onInput={(typed) => (intake.value = { ...intake.value, text: typed })}
          help="Dates and values, a year-by-month table, or a bare column of numbers."
        />
      )}
      <label class="field">
        <span>{file ? `Reading ${file.name}. Choose another file` : "Or choose or drop a CSV, text or xlsx file"}</span>
        <input type="file" onChange={(event) => takeFile(event.currentTarget.files?.[0])} />
      </label>
      <p class="error">{fault.value}</p>
      {source &&
        target &&
        (target.quantity ? (
          <SeriesPreview key={wanted} source={source} slot={target} />
        ) : (
          <CurvePreview source={source} path={target.path} />
        ))}
    </Dialog>
  );
}
