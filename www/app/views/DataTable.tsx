/** One of the engine's tables, a page at a time, with the period under the cursor marked. */

import { useComputed, useSignal } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { TableColumn } from "tailrace-engine";
import { readNumber } from "../editor/numbers.ts";
import { download } from "../files/download.ts";
import { t } from "../language.ts";
import { change, outline, preferred, runState } from "../state/run.ts";
import { asked, period } from "../state/view.ts";
import { useDashboard, useOnScreen, useReading } from "./hooks.ts";
import { IN_TIME } from "./time.ts";

/** Rows on a page. */
const PAGE = 24;
/** The yearly totals wait this many milliseconds, so as not to be laid out in one frame with the table above them. */
const SECOND_TABLE = 60;
const BY_PERIOD = ["operation", "deliveries", "energy", "head", "water-value", ...IN_TIME.map((id) => `chart:${id}`)];

interface Props {
  id: string;
  isUntitled?: boolean;
  /** Whether its releases and deliveries can be changed by hand. */
  isEditable?: boolean;
  /** Makes each row's name a button. */
  onPick?: (row: number) => void;
  picked?: number;
}

/** Keeps its focus, and what is being typed, until the schedule gives it another value. */
function Volume({ label, text, onCommit }: { label: string; text: string; onCommit(input: HTMLInputElement): void }) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (input.current) input.current.value = text.replaceAll(",", "");
  }, [text]);
  return (
    <input ref={input} inputMode="decimal" aria-label={label} onChange={(event) => onCommit(event.currentTarget)} />
  );
}

/** The headings, under those of their nodes if the table is grouped. */
function Headings({ columns }: { columns: TableColumn[] }) {
  const firsts = [...columns.keys()].filter((index) => startsGroup(columns, index));
  return (
    <thead>
      {firsts.length > 0 && (
        <tr class="groups">
          <td />
          {firsts.map((first, place) => (
            <th key={first} scope="colgroup" colSpan={(firsts[place + 1] ?? columns.length) - first}>
              <span>{columns[first]?.group}</span>
            </th>
          ))}
        </tr>
      )}
      <tr>
        {columns.map(({ title, unit }, index) => (
          <th key={index} scope="col" class={classOf(columns, index)}>
            {title} {unit && <small>{unit}</small>}
          </th>
        ))}
      </tr>
    </thead>
  );
}

function startsGroup(columns: TableColumn[], index: number): boolean {
  return index > 0 && columns[index]?.group !== columns[index - 1]?.group;
}

function classOf(columns: TableColumn[], index: number, text = ""): string {
  const { numeric, is_loss } = columns[index] ?? {};
  return [numeric && "number", startsGroup(columns, index) && "first", is_loss && /[1-9]/.test(text) && "loss"]
    .filter(Boolean)
    .join(" ");
}

export function DataTable({ id, isUntitled, isEditable, onPick, picked }: Props) {
  const [ownPage, isEditing, dashboard] = [useSignal(0), useSignal(false), useDashboard()];
  const isByPeriod = BY_PERIOD.includes(id);
  const wanted = useComputed(() => PAGE * (isByPeriod ? Math.floor(period.value / PAGE) : ownPage.value)).value;
  // A table takes long to lay out, so while the solvers run only those in sight follow them.
  const [isOnScreen, watch] = useOnScreen();
  const isHeld = runState.value === "running" && !isOnScreen;
  const delay = () => (isHeld ? null : id === "yearly" ? SECOND_TABLE : 0);
  const { first = 0, table } =
    useReading((own) => ({ first: wanted, table: own.table(id, wanted, PAGE) }), [id, wanted, isHeld], delay) ?? {};
  if (!table) return runState.value === "running" ? <div ref={watch} /> : null;

  const turn = (by: number) => {
    if (isByPeriod) period.value = Math.min(first + by * PAGE, (outline.value?.periods ?? 1) - 1);
    else ownPage.value += by;
  };
  const setByHand = (input: HTMLInputElement, slot: number, row: number) => {
    const volume = readNumber(input.value);
    input.setCustomValidity(volume === undefined ? t("Write a number, such as 12.5.") : "");
    if (!input.reportValidity() || volume === undefined) return;
    change((own) => own.edit(slot, row, volume));
    preferred.value = "chosen";
  };
  const [names, ...columns] = table.columns;
  const region = isUntitled
    ? t("{title}, values", { title: table.title })
    : t("{title}, table", { title: table.title });
  const marked = isByPeriod ? period.value : picked;
  const cell = ({ title, cells, slot, topic }: TableColumn, row: number) => {
    const [text = "", name = ""] = [cells[row], names?.cells[row]];
    if (isEditing.value && slot !== null)
      return (
        <Volume label={`${title}, ${name}`} text={text} onCommit={(input) => setByHand(input, slot, first + row)} />
      );
    if (!topic) return text;
    // Only the marked row's figures are stops for the Tab key.
    return (
      <button
        type="button"
        tabIndex={first + row === marked ? 0 : -1}
        onClick={() => (asked.value = { topic, period: first + row })}
      >
        {text}
      </button>
    );
  };

  return (
    <div class="data" data-table={id} ref={watch}>
      <div class="caption">
        {!isUntitled && <h2>{table.title}</h2>}
        <span class="tools">
          {isEditable && (
            <button type="button" aria-pressed={isEditing.value} onClick={() => (isEditing.value = !isEditing.value)}>
              {t("Edit by hand")}
            </button>
          )}
          <button
            type="button"
            aria-label={t("CSV of {title}", { title: table.title })}
            onClick={() => download(table.title, "csv", dashboard()?.csv(id))}
          >
            CSV
          </button>
        </span>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <section class="scroller" tabIndex={0} aria-label={region}>
        <table>
          <Headings columns={table.columns} />
          <tbody>
            {names?.cells.map((name, row) => (
              <tr
                key={first + row}
                class={first + row === marked ? "marked" : undefined}
                onPointerDown={() => {
                  if (isByPeriod) period.value = first + row;
                }}
              >
                <th scope="row">
                  {onPick ? (
                    <button
                      type="button"
                      class="link"
                      aria-pressed={first + row === picked}
                      onClick={() => onPick(first + row)}
                    >
                      {t("Point {name}", { name })}
                    </button>
                  ) : (
                    name
                  )}
                </th>
                {columns.map((column, index) => (
                  <td key={index} class={classOf(table.columns, index + 1, column.cells[row])}>
                    {cell(column, row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      {(table.rows > PAGE || first > 0) && (
        <div class="pager">
          <button type="button" disabled={first === 0} onClick={() => turn(-1)}>
            {t("Previous")}
          </button>
          {t("Rows {first} to {last} of {count}", {
            first: first + 1,
            last: Math.min(first + PAGE, table.rows),
            count: table.rows.toLocaleString("en"),
          })}
          <button type="button" disabled={first + PAGE >= table.rows} onClick={() => turn(1)}>
            {t("Next")}
          </button>
        </div>
      )}
      {table.note && <p class="note">{table.note}</p>}
    </div>
  );
}
