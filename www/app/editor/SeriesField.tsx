/** A series in any of its forms. */

import { useSignal } from "@preact/signals";
import type { Series } from "../../shared/format.ts";
import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import { inUnit } from "../scenario/conversion.ts";
import { label as dateLabel, isDate, MONTHS, noun, stepsBetween } from "../scenario/dates.ts";
import { getAt, type Path, pathText, setAt } from "../scenario/paths.ts";
import {
  covers,
  type Form,
  formOf,
  inForm,
  isTotal,
  longForm,
  mapped,
  type Quantity,
  shortForm,
} from "../scenario/series.ts";
import {
  alongCurve,
  displayUnit,
  documentUnit,
  type Lens,
  lensFor,
  ratio,
  scaled,
  symbol,
  tidy,
  unitNamed,
  unitsOf,
} from "../scenario/units.ts";
import { restate, scenario } from "../state/document.ts";
import { notify } from "../state/notices.ts";
import { system } from "../state/view.ts";
import { Options } from "../views/controls.tsx";
import { faultsAt, NumberAt, set, useTyping, Warnings } from "./fields.tsx";
import { Grid, Plot } from "./Grid.tsx";
import { plainRows } from "./numbers.ts";
import { Seasons } from "./Seasons.tsx";

interface Props {
  path: Path;
  quantity: Quantity;
  label: string;
  help: string;
  /** What it means to have none. Without this the series is required. */
  blank?: string;
  /** For a storage: shows it, given the unit it is stored in. */
  lens?(stored: string): Lens;
  /** For a storage: the curve through which it may be given as levels. */
  curve?: number[][];
  /** For a plain series. */
  unit?: string;
  /** The value that a new series starts with. */
  initial?: number;
}

export function unitChoices(quantity: Quantity): Record<string, string> {
  const units =
    quantity === "depth" ? unitsOf("depth") : quantity === "storage" ? unitsOf("volume") : unitsOf("rate", "volume");
  return Object.fromEntries(units.map(({ name }) => [name, symbol(name)]));
}

export function SeriesField(props: Props) {
  const { path, quantity, label, help, blank } = props;
  const [whole, isOpen] = [scenario.value, useSignal(path.at(-1) === "inflow" || path.at(-1) === "amount")];
  const series = getAt<Series>(whole, path);
  const [form, table, error] = [formOf(series), longForm(series), faultsAt(path)];
  const stored = table.unit ?? documentUnit(whole, quantity === "depth" ? "depth" : "water");
  const isLevel = quantity === "storage" && unitNamed(stored)?.measure === "level";
  const lens = isLevel
    ? lensFor(whole, system.value, "level", stored)
    : quantity === "storage"
      ? (props.lens?.(stored) ?? lensFor(whole, system.value, "water", stored))
      : scaled(quantity === "plain" ? (props.unit ?? "") : symbol(stored), 1);
  const forms = {
    ...(blank && { none: blank }),
    constant: t("Constant"),
    monthly: t("By month"),
    seasonal: t("By season"),
    periods: t("One a period"),
    ...(quantity === "floor" && { runoff: t("Share of runoff") }),
  };

  const reform = (next: Form) => {
    const usual = displayUnit(system.value, quantity === "depth" ? "depth" : "flow");
    const unit = quantity === "storage" || quantity === "plain" ? undefined : usual;
    const from =
      form === "none" || form === "runoff" ? shortForm({ values: props.initial ?? 0, unit }) : (series as Series);
    set(path, inForm(from, next, quantity, whole.time));
    isOpen.value = true;
  };
  const constant = useTyping({
    fault: lens.fault,
    value: typeof table.values === "number" ? lens.show(table.values) : undefined,
    onChange: (value) =>
      set(path, shortForm({ ...table, values: value === undefined ? (null as unknown as number) : lens.store(value) })),
  });
  const isList = form === "monthly" || form === "periods" || form === "seasonal";
  const giveAs = (kind: string) => {
    const [level, water] = [documentUnit(whole, "level"), documentUnit(whole, "water")];
    const [from, to] = kind === "level" ? ([1, 0] as const) : ([0, 1] as const);
    const through = (value: number) =>
      tidy(alongCurve(props.curve ?? [], from, to, value * ratio(stored, isLevel ? level : water)), 9);
    set(
      path,
      shortForm({ ...longForm(mapped(series as Series, through)), unit: kind === "level" ? level : undefined }),
    );
  };
  const convertTo = (unit: string) => {
    restate((draft) => setAt(draft, path, inUnit(series as Series, stored, unit, whole.time)));
    const [from, to] = [symbol(stored), symbol(unit)];
    // The unit may have been changed because it was wrong.
    const run = () => set(path, { ...table, unit });
    notify({
      topic: "edit",
      text: t("The numbers were converted from {from} to {to}.", { from, to }),
      action: { label: t("Keep the old numbers"), run },
    });
  };
  const saysTotal = isTotal(quantity, stored) && form !== "none" && form !== "runoff";

  return (
    <fieldset class="series" data-series={JSON.stringify(path)} data-path={pathText(path)}>
      <legend>{label}</legend>
      <div class="group">
        <select
          aria-label={t("{label}: form", { label })}
          value={form}
          onChange={(event) => reform(event.currentTarget.value as Form)}
        >
          <Options of={form in forms ? forms : { none: t("Choose…"), ...forms }} />
        </select>
        {form === "constant" && (
          <input aria-label={label} aria-invalid={Boolean(constant.error || error)} {...constant.input} />
        )}
        {(form === "constant" || isList) &&
          (quantity === "storage" && props.curve && (isLevel || unitNamed(lens.unit)?.measure !== "level") ? (
            <select
              aria-label={t("{label}: unit", { label })}
              value={isLevel ? "level" : "water"}
              onChange={(event) => giveAs(event.currentTarget.value)}
            >
              <Options
                of={{
                  water: symbol(displayUnit(system.value, "water")),
                  level: t("{unit}, a level", { unit: displayUnit(system.value, "level") }),
                }}
              />
            </select>
          ) : quantity === "storage" || quantity === "plain" ? (
            <span>{lens.unit}</span>
          ) : (
            <select
              aria-label={t("{label}: unit", { label })}
              value={stored}
              onChange={(event) => convertTo(event.currentTarget.value)}
            >
              <Options of={unitChoices(quantity)} />
            </select>
          ))}
        <span class="tools">
          {isList && (
            <button
              type="button"
              aria-label={t("{label}: values", { label })}
              aria-expanded={isOpen.value}
              onClick={() => (isOpen.value = !isOpen.value)}
            >
              {t("Values")}
            </button>
          )}
          <button
            type="button"
            aria-label={t("Import {label}", { label: label.toLowerCase() })}
            onClick={() => (intake.value = { path })}
          >
            {t("Import")}
          </button>
        </span>
      </div>
      <small>
        {(constant.error || error) && <span class="error">{constant.error || error} </span>}
        {help}
        {saysTotal &&
          t(" Each value is a total for the {step}.", { step: noun(form === "monthly" ? "month" : whole.time.step) })}
      </small>
      <Warnings path={path} />
      {form === "periods" && !covers(series, whole.time) && (
        <button type="button" onClick={() => reform("monthly")}>
          {t("Use its monthly means in every year")}
        </button>
      )}
      {form === "runoff" && (
        <div class="fields">
          <NumberAt
            path={[...path, "share_of_runoff"]}
            label={t("Share of runoff")}
            lens={scaled("%", 100)}
            help={t("Of the mean natural runoff (Eq. 6).")}
          />
          <NumberAt
            path={[...path, "mean_runoff"]}
            label={t("Mean runoff")}
            unit="m³/s"
            blank={t("the horizon's")}
            help={t("A long-term mean, if you have one.")}
          />
        </div>
      )}
      {form === "seasonal"
        ? isOpen.value && <Seasons {...props} lens={lens} />
        : isList && <Values {...props} lens={lens} isOpen={isOpen.value} />}
    </fieldset>
  );
}

/** The benefit of each unit of water that a link or a demand takes. */
export function ValueField({ path }: { path: Path }) {
  return (
    <SeriesField
      path={path}
      quantity="plain"
      label={t("Value")}
      blank={t("None")}
      initial={1}
      unit={t("per {unit}", { unit: symbol(documentUnit(scenario.value, "water")) })}
      help={t("Counts under the benefit objective only.")}
    />
  );
}

function Values({ path, label, lens, isOpen }: Pick<Props, "path" | "label"> & { lens: Lens; isOpen: boolean }) {
  const { time } = scenario.value;
  const table = longForm(getAt<Series>(scenario.value, path));
  const [list, start] = [table.monthly ?? (table.values as number[]), table.start ?? time.start];
  if (!isOpen || !Array.isArray(list)) return null;
  const offset = table.monthly ? 0 : Math.round(stepsBetween(start, time.start, time.step)) || 0;
  // Rows run on to the horizon's end, so that missing values can be typed in.
  const rows = table.monthly ? 12 : Math.max(list.length, Math.min(offset + time.periods, 100_000));
  const write = (row: number, values: (number | undefined)[]) => {
    const given = (index: number) => values[index - row];
    const at = (index: number) =>
      index < row || index >= row + values.length
        ? (list[index] ?? null)
        : given(index) === undefined
          ? null
          : lens.store(given(index) as number);
    const next = Array.from({ length: Math.max(list.length, row + values.length) }, (_, index) => at(index));
    set(path, table.monthly ? { ...table, monthly: next } : { ...table, start, values: next });
  };
  const paste = (row: number, _: number, text: string) => {
    const plain = plainRows(text);
    const values = plain && (plain.length === 1 || plain[0]?.length === 1) ? plain.flat() : undefined;
    if (values && (!table.monthly || row + values.length <= 12)) write(row, values);
    else intake.value = { path, text };
  };
  const shown = list.map((value) => (value === null ? null : lens.show(value)));
  return (
    <>
      <Plot
        title={label}
        unit={lens.unit}
        values={shown}
        monthly={Boolean(table.monthly)}
        dates={table.monthly ? ["2001-01-01", "month"] : isDate(start) ? [start, time.step] : undefined}
      />
      <Grid
        name={label}
        headings={[lens.unit || t("Value")]}
        rows={rows}
        focus={offset}
        rowName={(row) => (table.monthly ? (MONTHS[row] ?? "") : dateLabel(start, time.step, row))}
        cell={(row) => shown[row] ?? undefined}
        onChange={(row, _, value) => write(row, [value])}
        onPaste={paste}
        fault={lens.fault}
      />
    </>
  );
}
