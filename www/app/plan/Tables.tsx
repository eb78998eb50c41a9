/** A reservoir's two tables: its inflows and its curve. */

import type { System } from "tailrace-engine";
import type { Imported, Options } from "tailrace-files";
import { SelectField, TextField } from "../editor/fields.tsx";
import { Notes } from "../editor/import/Messages.tsx";
import type { Source } from "../editor/import/reading.ts";
import { datesInWords, hasNoDates } from "../editor/import/SeriesFacts.tsx";
import { FILLS } from "../editor/import/SeriesPreview.tsx";
import { figure } from "../editor/numbers.ts";
import { unitChoices } from "../editor/SeriesField.tsx";
import { readFile } from "../files/module.ts";
import { t } from "../language.ts";
import { isDate, isoAfter, stepChoices } from "../scenario/dates.ts";
import { displayUnit, ratio, symbol } from "../scenario/units.ts";
import { changeReservoir, type ReservoirForm } from "./form.ts";
import { completed, yearlyInflow } from "./inflows.ts";
import { PastedTable } from "./PastedTable.tsx";
import { curveUnits } from "./reservoir.ts";

interface Props {
  form: ReservoirForm;
  system: System;
  error: string;
}

/** Values with no dates get theirs from the form, and not from the importer. */
function readInflow(bytes: Uint8Array, { from_step, from_start, ...answers }: Options): Promise<Imported> {
  return readFile(bytes, "series", { ...answers, trim: true });
}

function InflowFacts({ form, system, source }: Omit<Props, "error"> & { source: Source }) {
  const [given, read] = [form.inflow.read as Imported, completed(form.inflow, system) as Imported];
  const [[start = ""], step, unit] = [read.dates, read.step ?? "month", displayUnit(system, "water")];
  const volume = yearlyInflow(form.inflow, system);
  const dates = datesInWords(
    hasNoDates(given) ? { ...read, dates: [start, isoAfter(start, step, read.values.length - 1)] } : read,
  );
  const setStart = (date: string) => source.answer({ from_start: isDate(date) ? date : undefined, from_step: step });
  return (
    <>
      <ul class="facts">
        <li>
          {t("{count} values, {dates}.", { count: read.values.length.toLocaleString("en"), dates })}{" "}
          {volume !== undefined && (
            <b>{t("{volume} a year.", { volume: `${figure(volume * ratio("hm3", unit))} ${symbol(unit)}` })}</b>
          )}
        </li>
        <Notes notes={read.notes} source={source} />
      </ul>
      <div class="fields">
        {read.columns.length > 1 && (
          <SelectField
            label={t("Column")}
            of={Object.fromEntries(read.columns.map((name) => [name, name]))}
            value={read.column}
            onChange={(column) => source.answer({ column })}
          />
        )}
        <SelectField
          label={t("Unit of the inflows")}
          of={unitChoices("flow")}
          value={read.unit ?? ""}
          help={given.unit ? undefined : t("Assumed: the table does not say.")}
          onChange={(own) => source.answer({ from_unit: own })}
        />
        {hasNoDates(given) && (
          <>
            <SelectField
              label={t("One value each")}
              of={stepChoices()}
              value={step}
              onChange={(own) => source.answer({ from_step: own })}
            />
            <TextField label={t("First date")} value={start} help={t("Such as 2015-01-01.")} onCommit={setStart} />
          </>
        )}
        {(read.gaps.length > 0 || source.answers.fill) && (
          <SelectField
            label={t("Gaps")}
            of={FILLS}
            value={source.answers.fill ?? ""}
            onChange={(fill) => source.answer({ fill })}
          />
        )}
      </div>
    </>
  );
}

export function InflowTable({ form, system, error, isFirst }: Props & { isFirst: boolean }) {
  return (
    <PastedTable
      label={isFirst ? t("Inflows") : t("Inflows that join below the reservoir above")}
      placeholder={t("Paste dates and flows from a spreadsheet")}
      wanted="series"
      value={form.inflow}
      read={readInflow}
      onChange={(change) => changeReservoir(form.key, ({ inflow }) => ({ inflow: change(inflow) }))}
      {...{ error, isFirst }}
    >
      {(source) => <InflowFacts {...{ form, system, source }} />}
    </PastedTable>
  );
}

export function CurveTable({ form, system, error }: Props) {
  const [levels = "", volumes = ""] = curveUnits(form, system).map(symbol);
  const [rows = [], notes = []] = [form.curve.read?.rows, form.curve.read?.notes];
  const range = (column: number) =>
    t("{first} to {last}", { first: figure(rows[0]?.[column] ?? 0), last: figure(rows.at(-1)?.[column] ?? 0) });
  return (
    <PastedTable
      label={t("Curve")}
      placeholder={t("Paste levels and volumes, and areas if you have them")}
      wanted="curve"
      value={form.curve}
      error={error}
      read={(bytes, answers) => readFile(bytes, "points", answers, "curve")}
      onChange={(change) => changeReservoir(form.key, ({ curve }) => ({ curve: change(curve) }))}
    >
      {(source) => (
        <ul class="facts">
          <li>
            {t("{count} rows: {levels}, and {volumes}.", {
              count: rows.length,
              levels: `${range(0)} ${levels}`,
              volumes: `${range(1)} ${volumes}`,
            })}
          </li>
          <Notes notes={notes} source={source} />
        </ul>
      )}
    </PastedTable>
  );
}
