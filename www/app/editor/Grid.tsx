/** A grid of numbers that takes a paste from a spreadsheet, and the small plot beside it. */

import { type Signal, useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { type Sketch, sketch } from "tailrace-engine";
import { t } from "../language.ts";
import { isDark, pixelRatio } from "../state/view.ts";
import { useWidth } from "../views/hooks.ts";
import { useTyping } from "./fields.tsx";

const ROW_HEIGHT = 28;
/** Only this many rows exist at a time, however long the series. */
const WINDOW = 30;

interface Props {
  name: string;
  headings: string[];
  rows: number;
  rowName(row: number): string;
  cell(row: number, column: number): number | undefined;
  onChange(row: number, column: number, value: number | undefined): void;
  /** Several cells were pasted, starting at this one. */
  onPaste(row: number, column: number, text: string): void;
  /** Why a number will not do, or nothing. */
  fault?(value: number): string;
  /** The row to start at. */
  focus?: number;
}

function Cell({
  grid,
  row,
  column,
  faults,
}: {
  grid: Props;
  row: number;
  column: number;
  faults: Signal<Record<string, string>>;
}) {
  const value = grid.cell(row, column);
  const { input, error } = useTyping({
    value,
    fault: grid.fault,
    onChange: (number) => grid.onChange(row, column, number),
  });
  const paste = (event: ClipboardEvent) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    grid.onPaste(row, column, text);
  };
  const move = (event: KeyboardEvent) => {
    const by = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
    const next =
      by &&
      (event.currentTarget as Element)
        .closest(".grid")
        ?.querySelector<HTMLInputElement>(`[data-cell="${row + by} ${column}"]`);
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select();
  };
  const name = [grid.name, grid.headings.length > 1 && grid.headings[column], grid.rowName(row)]
    .filter(Boolean)
    .join(", ");
  useEffect(() => {
    if (!error) return;
    faults.value = { ...faults.peek(), [name]: `${grid.rowName(row)}: ${error} ` };
    return () => {
      faults.value = { ...faults.peek(), [name]: "" };
    };
  }, [error]);
  return (
    <input
      data-cell={`${row} ${column}`}
      aria-label={name}
      aria-invalid={error !== "" || value === undefined}
      title={error}
      onPaste={paste}
      onKeyDown={move}
      {...input}
    />
  );
}

export function Grid(props: Props) {
  const [scroller, top] = [useRef<HTMLDivElement>(null), useSignal(0)];
  const faults = useSignal<Record<string, string>>({});
  useEffect(() => scroller.current?.scrollTo(0, Math.max(0, props.focus ?? 0) * ROW_HEIGHT), []);
  const first = Math.max(0, Math.min(Math.floor(top.value / ROW_HEIGHT) - 10, props.rows - WINDOW));
  const rows = Array.from({ length: Math.min(WINDOW, props.rows) }, (_, index) => first + index);
  return (
    <>
      <div class="grid">
        <div class="row headings">
          <span />
          {props.headings.map((heading) => (
            <span key={heading}>{heading}</span>
          ))}
        </div>
        <div class="rows" ref={scroller} onScroll={(event) => (top.value = event.currentTarget.scrollTop)}>
          <div style={{ height: `${props.rows * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
            {rows.map((row) => (
              <div key={row} class="row">
                <span>{props.rowName(row)}</span>
                {props.headings.map((heading, column) => (
                  <Cell key={heading} grid={props} row={row} column={column} faults={faults} />
                ))}
              </div>
            ))}
          </div>
        </div>
      </div>
      <small class="error" role="status">
        {Object.values(faults.value).join("")}
      </small>
    </>
  );
}

export function Plot(values: Sketch) {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const look = { width: useWidth(frame).value, ratio: pixelRatio.value, dark: isDark.value };
  useEffect(() => {
    const isDrawable = [...values.values, ...(values.against?.[1] ?? [])].every(
      (value) => value === null || typeof value === "number",
    );
    if (canvas.current && look.width > 100 && isDrawable)
      canvas.current.style.height = `${sketch(canvas.current, values, look)[0]}px`;
  });
  return (
    <div class="frame" ref={frame}>
      <canvas ref={canvas} role="img" aria-label={t("Plot of {title}", { title: values.title })} />
    </div>
  );
}
