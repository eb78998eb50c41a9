/** One of the engine's tables, a page at a time, with the period under the cursor marked. */
import { useComputed, useSignal } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { readNumber } from "../editor/numbers.ts";
import { download } from "../files/download.ts";
import { change, current, outline, preferred } from "../state/run.ts";
import { period } from "../state/view.ts";

const PAGE = 36;
const BY_PERIOD = [
  "schedule",
  "deliveries",
  "energy",
  "water-value",
  "chart:levels",
  "chart:supply",
  "chart:energy",
  "chart:floods",
];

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

export function DataTable({ id, isUntitled, isEditable, onPick, picked }: Props) {
  const [ownPage, isEditing] = [useSignal(0), useSignal(false)];
  const isByPeriod = BY_PERIOD.includes(id);
  const first = useComputed(() => PAGE * (isByPeriod ? Math.floor(period.value / PAGE) : ownPage.value)).value;
  const shown = current.value;
  const table = useMemo(() => shown?.desk.table(id, first, PAGE), [shown, id, first]);
  if (!table) return null;

  const turn = (by: number) => {
    if (isByPeriod) period.value = Math.min(first + by * PAGE, (outline.value?.periods ?? 1) - 1);
    else ownPage.value += by;
  };
  const setByHand = (input: HTMLInputElement, slot: number, row: number) => {
    const volume = readNumber(input.value);
    input.setCustomValidity(volume === undefined ? "Write a number, such as 12.5." : "");
    if (!input.reportValidity() || volume === undefined) return;
    change((desk) => desk.edit(slot, row, volume));
    preferred.value = "chosen";
  };
  const [names, ...columns] = table.columns;
  const marked = isByPeriod ? period.value : picked;

  return (
    <div class="data" data-table={id}>
      <div class="caption">
        {!isUntitled && <h2>{table.title}</h2>}
        <span class="tools">
          {isEditable && (
            <button type="button" aria-pressed={isEditing.value} onClick={() => (isEditing.value = !isEditing.value)}>
              Edit by hand
            </button>
          )}
          <button
            type="button"
            aria-label={`CSV of ${table.title}`}
            onClick={() => download(table.title, "csv", shown?.desk.csv(id))}
          >
            CSV
          </button>
        </span>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <section class="scroller" tabIndex={0} aria-label={`${table.title}, ${isUntitled ? "values" : "table"}`}>
        <table>
          <thead>
            <tr>
              {table.columns.map(({ title, unit, numeric }, index) => (
                <th key={index} scope="col" class={numeric ? "number" : undefined}>
                  {title} {unit && <small>{unit}</small>}
                </th>
              ))}
            </tr>
          </thead>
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
                      Point {name}
                    </button>
                  ) : (
                    name
                  )}
                </th>
                {columns.map(({ title, cells, numeric, slot }, index) => (
                  <td key={index} class={numeric ? "number" : undefined}>
                    {isEditing.value && slot !== null ? (
                      <Volume
                        label={`${title}, ${name}`}
                        text={cells[row] ?? ""}
                        onCommit={(input) => setByHand(input, slot, first + row)}
                      />
                    ) : (
                      cells[row]
                    )}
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
            Previous
          </button>
          Rows {first + 1} to {Math.min(first + PAGE, table.rows)} of {table.rows.toLocaleString("en")}
          <button type="button" disabled={first + PAGE >= table.rows} onClick={() => turn(1)}>
            Next
          </button>
        </div>
      )}
      {table.note && <p class="note">{table.note}</p>}
    </div>
  );
}
