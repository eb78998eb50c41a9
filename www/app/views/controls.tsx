/** Small pieces that several views use. */

import type { ComponentChildren } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import { t } from "../language.ts";
import { dismiss, notices } from "../state/notices.ts";

/** Options from an object of values and their labels. */
export function Options({ of }: { of: Record<string, string> }) {
  return (
    <>
      {Object.entries(of).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </>
  );
}

interface ChoiceProps<T> {
  label: string;
  of: Record<string, string>;
  value: T;
  onChange(value: T): void;
}

export function Choice<T extends string>({ label, of, value, onChange }: ChoiceProps<T>) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        <Options of={of} />
      </select>
    </div>
  );
}

export function Tick({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}) {
  return (
    <label class="tick">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} /> {label}
    </label>
  );
}

interface SliderProps {
  label: string;
  /** The value, in words. */
  text: string;
  range: [min: number, max: number, step: number];
  value: number;
  onInput(value: number): void;
  onChange?(): void;
}

export function Slider({ label, text, range: [min, max, step], value, onInput, onChange }: SliderProps) {
  const id = useId();
  return (
    <div class="field slider">
      <span>
        <label for={id}>{label}</label> <b>{text}</b>
      </span>
      <input
        id={id}
        type="range"
        aria-valuetext={text}
        {...{ min, max, step, value, onChange }}
        onInput={(event) => onInput(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}

export function Dialog({ title, onClose, children }: { title: string; onClose(): void; children: ComponentChildren }) {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  useEffect(() => element.current?.showModal(), []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={onClose}>
      <div class="caption">
        <h2 id={id}>{title}</h2>
        <button type="button" onClick={() => element.current?.close()}>
          {t("Close")}
        </button>
      </div>
      {children}
    </dialog>
  );
}

export function Notices() {
  return (
    <div class="notices" role="alert">
      {notices.value.map(({ topic, text, isWarning, action }) => (
        <p key={topic} class={isWarning ? "notice warning" : "notice"}>
          <span>{text}</span>
          {action && (
            <button type="button" onClick={action.run}>
              {action.label}
            </button>
          )}
          <button type="button" onClick={() => dismiss(topic)}>
            {t("Dismiss")}
          </button>
        </p>
      ))}
    </div>
  );
}

interface TabsProps<T extends string> {
  label: string;
  of: Partial<Record<T, string>>;
  value: T;
  onChange(value: T): void;
  class: string;
  /** What stands at the end of the row. */
  beside?: ComponentChildren;
  children: ComponentChildren;
}

/** A row of tabs, and the panel of the one that is chosen. */
export function Tabs<T extends string>({ label, of, value, onChange, class: style, beside, children }: TabsProps<T>) {
  const [names, id] = [Object.keys(of) as T[], useId()];
  const step = (event: KeyboardEvent) => {
    const at = names.indexOf(value);
    const next = { ArrowRight: (at + 1) % names.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    onChange(names.at(next) as T);
    document.getElementById(`${id}-${names.at(next)}`)?.focus();
  };
  return (
    <>
      <div class={`tab-row ${style}`}>
        <div class="tabs" role="tablist" aria-label={label} onKeyDown={step}>
          {names.map((name) => (
            <button
              key={name}
              type="button"
              role="tab"
              id={`${id}-${name}`}
              aria-controls={id}
              aria-selected={value === name}
              tabIndex={value === name ? 0 : -1}
              onClick={() => onChange(name)}
            >
              {of[name]}
            </button>
          ))}
        </div>
        {beside}
      </div>
      <div id={id} role="tabpanel" aria-labelledby={`${id}-${value}`}>
        {children}
      </div>
    </>
  );
}
