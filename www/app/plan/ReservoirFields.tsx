/** One reservoir of the form: its inflows, storage, plant and demands. */

import { useSignal } from "@preact/signals";
import { useId } from "preact/hooks";
import type { Sector } from "../../shared/format.ts";
import { cellsOf } from "../editor/numbers.ts";
import { t } from "../language.ts";
import { USERS } from "../scenario/names.ts";
import { type Dimension, displayUnit, symbol } from "../scenario/units.ts";
import { Options, Tick } from "../views/controls.tsx";
import {
  changePlan,
  changeReservoir,
  type DemandRow,
  type Figure,
  newDemand,
  type Plan,
  type ReservoirForm,
  reservoirName,
  sectorOf,
} from "./form.ts";
import type { Faults } from "./reservoir.ts";
import { CurveTable, InflowTable } from "./Tables.tsx";

interface Props {
  plan: Plan;
  form: ReservoirForm;
  faults: Faults;
}

/** Each further figure: its label, what it measures, and what a blank means. */
const FURTHER: Partial<Record<Figure, [label: string, Dimension, blank: string]>> = {
  initial: [t("At the start"), "water", t("Half full")],
  minimum: [t("Least storage"), "water", t("None")],
  final: [t("Least at the end"), "water", t("As at the start")],
  protect: [t("Keep it above"), "water", t("Nothing")],
  fullLevel: [t("Level when full"), "level", t("Not known")],
  depth: [t("Depth when full"), "level", t("Half the head")],
  tailwater: [t("Tailwater"), "level", t("From the head")],
  turbineFlow: [t("Most turbine flow"), "flow", t("From MW and head")],
  evaporation: [t("Evaporation a year"), "depth", t("None")],
};
/** A curve takes the place of these. */
const OF_A_CURVE = ["fullLevel", "depth"];

function FigureField({
  form,
  faults,
  name,
  label,
  unit,
  blank,
}: Omit<Props, "plan"> & { name: Figure; label: string; unit: string; blank?: string }) {
  const [id, error] = [useId(), faults[`${form.key} ${name}`]];
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <span class="with-unit">
        <input
          id={id}
          autocomplete="off"
          placeholder={blank}
          aria-describedby={`${id}-unit ${id}-error`}
          aria-invalid={Boolean(error)}
          value={form[name] ?? ""}
          onInput={({ currentTarget }) => changeReservoir(form.key, () => ({ [name]: currentTarget.value }))}
        />
        <span id={`${id}-unit`}>{/[^\d\s.,]$/.test(form[name]?.trim() ?? "") ? "" : unit}</span>
      </span>
      <small id={`${id}-error`} class="error">
        {error}
      </small>
    </div>
  );
}

function Demands({ plan, form, faults }: Props) {
  const setRows = (rows: (own: DemandRow[]) => DemandRow[]) =>
    changeReservoir(form.key, ({ demands }) => ({ demands: rows(demands) }));
  const change = (row: DemandRow, changes: Partial<DemandRow>) =>
    setRows((rows) => rows.map((own) => (own.key === row.key ? { ...own, ...changes } : own)));
  /** A table with a name, and then one amount or twelve, in each row. A row with no number is a heading. */
  const paste = (event: ClipboardEvent, row: DemandRow) => {
    const named = cellsOf(event.clipboardData?.getData("text/plain") ?? "").filter(
      ([name = "", amount = ""]) => /\p{L}/u.test(name) && /^[\d.]/.test(amount),
    );
    if (named.length === 0) return;
    event.preventDefault();
    const pasted = named.map(([name = "", ...amounts]) => ({
      ...row,
      key: newDemand().key,
      name,
      amount: amounts.join(" "),
    }));
    setRows((rows) => rows.flatMap((own) => (own.key === row.key ? pasted : own)));
  };
  const [volume, rate] = [symbol(displayUnit(plan.system, "water")), symbol(displayUnit(plan.system, "flow"))];
  return (
    <fieldset>
      <legend>{t("Demands")}</legend>
      {form.demands.map((row, index) => {
        const [number, error] = [index + 1, faults[t("{key} amount", { key: row.key })]];
        const isByMonth = row.amount.trim().split(/[\s;]+/).length >= 12;
        return (
          <div key={row.key} class="demand" onPaste={(event) => paste(event, row)}>
            <input
              aria-label={t("Name of demand {number}", { number })}
              placeholder={t("Name")}
              autocomplete="off"
              value={row.name}
              onInput={({ currentTarget }) => change(row, { name: currentTarget.value })}
            />
            <input
              aria-label={t("Amount of demand {number}", { number })}
              placeholder={t("Amount")}
              autocomplete="off"
              aria-invalid={Boolean(error)}
              value={row.amount}
              onInput={({ currentTarget }) => change(row, { amount: currentTarget.value })}
            />
            <select
              aria-label={t("Unit of demand {number}", { number })}
              value={row.per}
              onChange={({ currentTarget }) => change(row, { per: currentTarget.value as DemandRow["per"] })}
            >
              <Options
                of={{ year: isByMonth ? t("{volume} a month", { volume }) : t("{volume} a year", { volume }), rate }}
              />
            </select>
            <select
              aria-label={t("Sector of demand {number}", { number })}
              value={sectorOf(row)}
              onChange={({ currentTarget }) => change(row, { sector: currentTarget.value as Sector })}
            >
              <Options of={USERS} />
            </select>
            <button
              type="button"
              aria-label={t("Remove demand {number}", { number })}
              onClick={() => setRows((rows) => rows.filter((own) => own.key !== row.key))}
            >
              ×
            </button>
            {error && <small class="error">{error}</small>}
          </div>
        );
      })}
      <p class="note">
        <button type="button" class="link" onClick={() => setRows((rows) => [...rows, newDemand()])}>
          {t("Add a demand")}
        </button>{" "}
        {t("Twelve amounts are the months. A table of names and amounts can be pasted.")}
      </p>
      {form.power?.trim() && (
        <Tick
          label={t("They draw below the plant, so their water makes power first")}
          checked={Boolean(form.drawsBelow)}
          onChange={(drawsBelow) => changeReservoir(form.key, () => ({ drawsBelow }))}
        />
      )}
    </fieldset>
  );
}

export function ReservoirFields({ plan, form, faults }: Props) {
  const [unit, name] = [
    (dimension: Dimension) => symbol(displayUnit(plan.system, dimension)),
    reservoirName(plan, form),
  ];
  const further = (Object.keys(FURTHER) as Figure[]).filter(
    (own) => !(form.curve.read && OF_A_CURVE.includes(own) && !form[own]),
  );
  const isOpen = useSignal(Boolean(form.curve.read) || further.some((own) => form[own]));
  const hasFault = [...further, "curve"].some((own) => faults[`${form.key} ${own}`]);
  const table = (field: string) => ({ form, system: plan.system, error: faults[`${form.key} ${field}`] ?? "" });
  return (
    <section class="reservoir" aria-label={name}>
      {plan.reservoirs.length > 1 && (
        <div class="caption">
          <h3>{name}</h3>
          <button
            type="button"
            class="link"
            onClick={() => changePlan({ reservoirs: plan.reservoirs.filter((own) => own !== form) })}
          >
            {t("Remove this reservoir")}
          </button>
        </div>
      )}
      <InflowTable {...table("inflow")} isFirst={plan.reservoirs[0] === form} />
      <div class="fields">
        <FigureField {...{ form, faults }} name="capacity" label={t("Storage when full")} unit={unit("water")} />
        <FigureField {...{ form, faults }} name="power" label={t("Plant")} unit="MW" blank={t("None")} />
        <FigureField {...{ form, faults }} name="head" label={t("Head when full")} unit={unit("level")} />
      </div>
      <Demands {...{ plan, form, faults }} />
      <details
        class="more"
        open={isOpen.value || hasFault}
        onToggle={(event) => (isOpen.value = event.currentTarget.open)}
      >
        <summary>{t("More figures: a name, a curve, the storage today")}</summary>
        <label class="field">
          <span>{t("Name of the reservoir")}</span>
          <input
            autocomplete="off"
            value={form.name}
            onInput={({ currentTarget }) => changeReservoir(form.key, () => ({ name: currentTarget.value }))}
          />
        </label>
        <CurveTable {...table("curve")} />
        <div class="fields">
          {further.map((own) => {
            const [label = "", dimension = "water", blank] = FURTHER[own] ?? [];
            return (
              <FigureField
                key={own}
                {...{ form, faults, label, blank }}
                name={own}
                unit={unit(own === "protect" && form.curve.read ? "level" : dimension)}
              />
            );
          })}
        </div>
        <p class="note">
          {t("A figure may have a unit of its own. With a curve, a storage may be a level, as 1025 ft.")}
        </p>
      </details>
    </section>
  );
}
