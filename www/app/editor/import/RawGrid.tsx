/** A file's own cells, coloured by what was understood. A click on a column, a line or a cell corrects that. */

import { useSignal } from "@preact/signals";
import { Fragment } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Options, Preview, Wanted } from "tailrace-files";
import { readFile } from "../../files/module.ts";
import { t } from "../../language.ts";
import { More, SelectField, TextField } from "../fields.tsx";
import { axesOf, COUNTED, correctionsAt, flagsOf, ROLES, type Spot } from "./corrections.ts";
import { ANSWERS } from "./Messages.tsx";
import { attempt, type Source, useLatest } from "./reading.ts";

const ENCODINGS = [
  "utf-8",
  "utf-16le",
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "gb18030",
  "big5",
  "shift_jis",
  "euc-kr",
];
const MOVES: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function shadeOf(column: Preview["columns"][number], row?: Preview["rows"][number]): string {
  if (row?.part === "outside" || column.role === "ignore") return "unused";
  if (row?.part === "header") return row.role ? "dating" : "heading";
  if (column.is_read) return "read";
  return column.role === "value" || column.role === "label" ? "" : "dating";
}

/** The table is one stop for the Tab key, and the arrows move within it. */
function moveFocus(event: KeyboardEvent): void {
  const [move, cell] = [MOVES[event.key], (event.target as Element).closest<HTMLTableCellElement>("td, th")];
  if (!move || !cell) return;
  event.preventDefault();
  const rows = [...(cell.closest("table")?.rows ?? [])].filter((row) => row.querySelector("button"));
  const row = rows[rows.indexOf(cell.parentElement as HTMLTableRowElement) + move[0]];
  row?.cells[cell.cellIndex + move[1]]?.querySelector("button")?.focus();
}

function Cells({
  preview,
  spot,
  line,
  onPick,
}: {
  preview: Preview;
  spot: Spot | null;
  line: number;
  onPick(spot: Spot): void;
}) {
  const frame = useRef<HTMLDivElement>(null);
  // Unless a line is asked for, the view opens on the table, past any preamble.
  const shown = preview.rows.find((row) => (line ? row.line >= line : row.part !== "outside"))?.line;
  useEffect(() => {
    const row = frame.current?.querySelector<HTMLElement>(`[data-line="${shown}"]`);
    if (row && (line || !spot)) frame.current?.scrollTo({ top: row.offsetTop - 4 * row.offsetHeight });
  }, [shown]);
  const pick = (own: Spot, label: string) => ({
    type: "button" as const,
    tabIndex: own.column === 1 && own.line === undefined ? 0 : -1,
    "aria-label": label,
    "aria-pressed": own.column === spot?.column && own.line === spot?.line,
    onClick: () => onPick(own),
    onKeyDown: moveFocus,
  });
  return (
    <div class="raw" ref={frame}>
      <table aria-label={t("The file's cells")}>
        <thead>
          <tr>
            <td />
            {preview.columns.map((column, index) => (
              <th key={column.letters} scope="col" class={shadeOf(column)}>
                <button
                  {...pick(
                    { letters: column.letters, column: index + 1 },
                    t("Column {letters} {ROLES}", { letters: column.letters, ROLES: ROLES[column.role] }),
                  )}
                >
                  {column.letters} <small>{ROLES[column.role]}</small>
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {preview.rows.map((row, place) => (
            <Fragment key={row.line}>
              {row.line > (preview.rows[place - 1]?.line ?? 0) + 3 && (
                <tr>
                  <td colSpan={preview.columns.length + 1}>⋮</td>
                </tr>
              )}
              <tr data-line={row.line}>
                <th scope="row">
                  <button {...pick({ line: row.line }, t("Line {line}", { line: row.line }))}>{row.line}</button>
                </th>
                {preview.columns.map((column, index) => {
                  const [{ letters }, text = ""] = [column, row.cells[index]];
                  return (
                    <td key={letters} class={shadeOf(column, row)}>
                      <button
                        title={text}
                        {...pick(
                          { letters, column: index + 1, line: row.line, text },
                          `${letters}${row.line}: ${text}`,
                        )}
                      >
                        {text}
                      </button>
                    </td>
                  );
                })}
              </tr>
            </Fragment>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Settings that are detected, unless one is chosen. */
function Overrides({ source, wanted }: { source: Source; wanted: Wanted }) {
  const select = (option: keyof Options, label: string, of = ANSWERS[option]) => (
    <SelectField
      label={label}
      of={{ "": t("As detected"), ...of }}
      value={String(source.answers[option] ?? "")}
      onChange={(choice) => source.answer({ [option]: choice || undefined })}
    />
  );
  const isSeries = !axesOf(wanted);
  return (
    <More title={t("More ways to correct it")} paths={[]}>
      <div class="fields">
        {isSeries &&
          select(
            "across",
            t("One column for each"),
            Object.fromEntries(COUNTED.map((role) => [role, ROLES[role] ?? role])),
          )}
        {isSeries && select("date_order", t("Order in dates"))}
        {isSeries && select("times", t("Each time marks"))}
        {isSeries && (
          <TextField
            label={t("Hours ahead of UTC")}
            value={source.answers.zone ?? ""}
            help={t("For Unix times.")}
            onCommit={(zone) => source.answer({ zone: zone || undefined })}
          />
        )}
        {select("decimal", t("Decimal mark"))}
        {select("separator", t("Column separator"))}
        {select("encoding", t("Encoding"), Object.fromEntries(ENCODINGS.map((name) => [name, name])))}
        {isSeries && (
          <TextField
            label={t("First year")}
            value={source.answers.year ?? ""}
            help={t("Where dates have none.")}
            onCommit={(year) => source.answer({ year: year || undefined })}
          />
        )}
        <TextField
          label={t("Go to line")}
          value=""
          onCommit={(line) => /^\d{1,9}$/.test(line) && source.showLine(Number(line))}
        />
      </div>
    </More>
  );
}

export function RawGrid({ source, wanted, line }: { source: Source; wanted: Wanted; line: number }) {
  const [{ bytes, answers }, spot] = [source, useSignal<Spot | null>(null)];
  const options = { ...answers, fill: undefined };
  const [reading] = useLatest([options, wanted, line], () =>
    attempt(readFile(bytes, "preview", options, wanted, line)),
  );
  const [preview, flags] = [reading?.read, flagsOf(answers)];
  return (
    <section aria-label={t("What was understood")}>
      {preview && preview.sheets.length > 1 && (
        <SelectField
          label={t("Sheet")}
          of={{
            ...Object.fromEntries(preview.sheets.map((name) => [name, name])),
            ...(wanted === "series" && ANSWERS.sheet),
          }}
          value={answers.sheet ?? preview.sheet ?? ""}
          onChange={(sheet) => source.answer({ sheet })}
        />
      )}
      {preview && preview.rows.length > 0 && (
        <>
          <Cells preview={preview} spot={spot.value} line={line} onPick={(own) => (spot.value = own)} />
          <p class="note key">
            <span class="dating">{t("Dates and names")}</span> <span class="read">{t("Read")}</span>{" "}
            <span class="heading">{t("Headings")}</span> <span class="unused">{t("Left out")}</span>{" "}
            {t("Click a column's letter, a line's number or a cell to correct it.")}
          </p>
        </>
      )}
      {spot.value &&
        correctionsAt(spot.value, wanted, answers).map(([title, corrections]) => (
          <fieldset key={title} class="corrections">
            <legend>{title}</legend>
            <div class="group">
              {corrections.map(([label, changes]) => (
                <button key={label} type="button" onClick={() => source.answer(changes)}>
                  {label}
                </button>
              ))}
            </div>
          </fieldset>
        ))}
      {flags.length > 0 && (
        <fieldset class="corrections">
          <legend>{t("Your corrections (click one to undo it)")}</legend>
          <div class="group">
            {flags.map(([flag, changes]) => (
              <button
                key={flag}
                type="button"
                class="code"
                aria-label={t("Take back {flag}", { flag })}
                onClick={() => source.answer(changes)}
              >
                {flag} ×
              </button>
            ))}
          </div>
        </fieldset>
      )}
      <Overrides source={source} wanted={wanted} />
    </section>
  );
}
