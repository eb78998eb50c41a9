/** Small pieces that several views use. */
import type { ComponentChildren } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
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
          Close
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
            Dismiss
          </button>
        </p>
      ))}
    </div>
  );
}
