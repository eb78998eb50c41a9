/** Form controls, each with its unit, its line of help, and its errors. */

import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useId, useRef } from "preact/hooks";
import type { Part } from "../../shared/format.ts";
import { t } from "../language.ts";
import { nameOf } from "../scenario/names.ts";
import { getAt, isWithin, type Path, pathText, setAt } from "../scenario/paths.ts";
import { type Dimension, type Lens, lensFor, scaled } from "../scenario/units.ts";
import { assumptions, edit, scenario } from "../state/document.ts";
import { problems, warnings } from "../state/run.ts";
import { system } from "../state/view.ts";
import { Options } from "../views/controls.tsx";
import { readNumber, splitUnit } from "./numbers.ts";

export function set(path: Path, value: unknown): void {
  edit((draft) => setAt(draft, path, value), pathText(path));
}

/** The engine's problems with a field; or, where `isExact`, those with the group itself and not with a field in it. */
export function faultsAt(path: Path, isExact = false): string {
  const field = pathText(path);
  const found = problems.value.filter((problem) => (isExact ? problem.path === field : isWithin(problem.path, field)));
  return [...new Set(found.map(({ message }) => inPlainWords(message)))].slice(0, 3).join(" ");
}

/** The warnings for one field, and the mark that it is assumed. */
export function Warnings({ path }: { path: Path | undefined }) {
  const found = path ? warnings.value.filter((warning) => warning.path === pathText(path)) : [];
  const assumed = path && assumptions.value.find((own) => pathText(own.path) === pathText(path));
  return (
    <>
      {assumed && <small class="assumed">{assumed.text}</small>}
      {found.map(({ message }) => (
        <small key={message} class="caution">
          <b>{t("Warning:")}</b> {message}
        </small>
      ))}
    </>
  );
}

const BLANKS = [
  t("a gap (null), which is never read as 0"),
  t('give exactly one of "values", "monthly", "seasonal" and "share_of_runoff".'),
];

/** A message as it reads beside a form, where a blank is not a JSON null. */
export function inPlainWords(message: string): string {
  return BLANKS.some((words) => message.includes(words))
    ? t("A value is missing; a blank is never read as 0.")
    : message.charAt(0).toUpperCase() + message.slice(1);
}

interface Labelled {
  label: string;
  help?: string;
  /** The field whose warnings to show. */
  about?: Path;
}

function Field({
  id,
  label,
  help,
  about,
  error,
  children,
}: Labelled & { id: string; error: string; children: ComponentChildren }) {
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children}
      <small id={`${id}-help`}>
        {error && <span class="error">{error} </span>}
        {help}
      </small>
      <Warnings path={about} />
    </div>
  );
}

interface NumberProps {
  value: number | undefined;
  onChange(value: number | undefined): void;
  /** Why a number will not do, or nothing. */
  fault?(value: number): string;
  convert?: Lens["convert"];
}

function isNear(one: number | undefined, other: number | undefined): boolean {
  return one === other || (one !== undefined && other !== undefined && Math.abs(one - other) <= 1e-6 * Math.abs(other));
}

/**
 * Keeps what is being typed apart from the stored number, and passes on each number that can be read.
 * Text that cannot be read restores the number from before the typing, since `1,250` passes through `1,25`.
 */
export function useTyping({ value, onChange, fault, convert }: NumberProps) {
  const typed = useSignal<{ text: string; stored: number | undefined; error: string } | null>(null);
  const before = useRef(value);
  const own = typed.value && isNear(typed.value.stored, value) ? typed.value : null;
  if (!own) before.current = value;
  const onInput = ({ currentTarget: { value: text } }: { currentTarget: HTMLInputElement }) => {
    const [digits, unit] = splitUnit(text);
    const read = readNumber(digits);
    const number = read !== undefined && unit ? convert?.(read, unit) : read;
    const advice =
      read === undefined
        ? t("Write a number such as 1234.5, with no thousands mark.")
        : t("Write the number alone, in the unit that is shown.");
    const error = number === undefined ? text.trim() && advice : (fault?.(number) ?? "");
    const stored = error ? before.current : number;
    typed.value = { text, stored, error };
    if (!error || !isNear(stored, value)) onChange(stored);
  };
  return {
    error: own?.error ?? "",
    input: {
      inputMode: "decimal" as const,
      autocomplete: "off",
      value: own?.text ?? String(value ?? ""),
      onInput,
      onFocus: () => (before.current = value),
    },
  };
}

export function NumberField({
  label,
  help,
  about,
  unit,
  placeholder,
  error = "",
  ...number
}: Labelled & NumberProps & { unit?: string; placeholder?: string; error?: string }) {
  const [id, typing] = [useId(), useTyping(number)];
  return (
    <Field id={id} label={label} help={help} about={about} error={typing.error || error}>
      <span class="with-unit">
        <input
          id={id}
          aria-describedby={`${id}-unit ${id}-help`}
          aria-invalid={Boolean(typing.error || error)}
          placeholder={placeholder}
          {...typing.input}
        />
        <span id={`${id}-unit`}>{unit}</span>
      </span>
    </Field>
  );
}

interface AtProps extends Labelled {
  path: Path;
  /** What a blank means. Without it the field is required. */
  blank?: string;
}

/** A number in the scenario, shown in the chosen units. */
export function NumberAt({
  path,
  blank,
  dimension,
  unit = "",
  lens,
  ...rest
}: AtProps & { dimension?: Dimension; unit?: string; lens?: Lens }) {
  const through = lens ?? (dimension ? lensFor(scenario.value, system.value, dimension) : scaled(unit, 1));
  const stored = getAt<number>(scenario.value, path);
  const store = (value: number | undefined) =>
    set(path, value === undefined ? (blank ? undefined : null) : through.store(value));
  return (
    <NumberField
      {...rest}
      about={path}
      unit={through.unit}
      placeholder={blank}
      error={faultsAt(path)}
      value={stored === undefined ? undefined : through.show(stored)}
      onChange={store}
      fault={through.fault}
      convert={through.convert}
    />
  );
}

export function TextField({
  label,
  help,
  error = "",
  isLong,
  value,
  placeholder,
  ...events
}: Labelled & {
  error?: string;
  isLong?: boolean;
  placeholder?: string;
  value: string;
  onInput?(text: string): void;
  onCommit?(text: string): void;
}) {
  const [id, typed] = [useId(), useSignal<string | null>(null)];
  const props = {
    id,
    placeholder,
    value: typed.value ?? value,
    "aria-describedby": `${id}-help`,
    "aria-invalid": error !== "",
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      if (events.onInput) events.onInput(currentTarget.value);
      else typed.value = currentTarget.value;
    },
    onChange: ({ currentTarget }: { currentTarget: { value: string } }) => {
      events.onCommit?.(currentTarget.value.trim());
      typed.value = null;
    },
  };
  return (
    <Field id={id} label={label} help={help} error={error}>
      {isLong ? <textarea rows={4} {...props} /> : <input autocomplete="off" {...props} />}
    </Field>
  );
}

export function TextAt({ path, ...rest }: Labelled & { path: Path; isLong?: boolean }) {
  return (
    <TextField
      {...rest}
      error={faultsAt(path)}
      value={getAt<string>(scenario.value, path) ?? ""}
      onInput={(text) => set(path, text || undefined)}
    />
  );
}

export function SelectField({
  label,
  help,
  about,
  error = "",
  of,
  value,
  onChange,
}: Labelled & { error?: string; of: Record<string, string>; value: string; onChange(value: string): void }) {
  const id = useId();
  return (
    <Field id={id} label={label} help={help} about={about} error={error}>
      <select
        id={id}
        aria-describedby={`${id}-help`}
        aria-invalid={error !== ""}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        <Options of={Object.hasOwn(of, value) ? of : { [value]: value || t("Choose…"), ...of }} />
      </select>
    </Field>
  );
}

/** The names of some parts, by id. */
export function choicesOf(parts: Part[]): Record<string, string> {
  return Object.fromEntries(parts.map((part) => [part.id, nameOf(part)]));
}

export function nodeChoices(): Record<string, string> {
  return choicesOf(scenario.value.nodes);
}

/** Fields that most parts do without. They are open from the start if any is filled in or has something to say. */
export function More({ title, paths, children }: { title: string; paths: Path[]; children: ComponentChildren }) {
  const isOpen = useSignal(paths.some((path) => getAt(scenario.value, path) !== undefined || faultsAt(path)));
  return (
    <details class="more" open={isOpen.value} onToggle={(event) => (isOpen.value = event.currentTarget.open)}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

/** A choice in the scenario. The empty choice removes the field. */
export function SelectAt({
  path,
  fallback = "",
  ...rest
}: Labelled & { path: Path; of: Record<string, string>; fallback?: string }) {
  return (
    <SelectField
      {...rest}
      about={path}
      error={faultsAt(path)}
      value={getAt<string>(scenario.value, path) ?? fallback}
      onChange={(value) => set(path, value || undefined)}
    />
  );
}
