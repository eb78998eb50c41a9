/** A table of numbers in the scenario, with its plot: a curve, a rating, or a capacity. */

import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import { getAt, type Path } from "../scenario/paths.ts";
import { type Lens, tidy } from "../scenario/units.ts";
import { scenario } from "../state/document.ts";
import { faultsAt, set, Warnings } from "./fields.tsx";
import { Grid, Plot } from "./Grid.tsx";
import { plainRows } from "./numbers.ts";

interface Props {
  path: Path;
  label: string;
  help: string;
  /** Each column's name, and how its numbers are shown. */
  columns: [name: string, lens: Lens][];
  /** The column that is plotted, and the one that it is plotted against. */
  plot?: [number, number];
  /** The rows that a new table starts with. With these the table is optional. */
  initial?: number[][];
  /** Adds or removes the table, where more has to change with it. */
  onPresence?(rows: number[][] | undefined): void;
}

export function TableField({
  path,
  label,
  help,
  columns,
  plot: [y, x] = [1, 0],
  initial,
  onPresence = (rows) => set(path, rows),
}: Props) {
  const rows = getAt<number[][]>(scenario.value, path);
  const lenses = columns.map(([, lens]) => lens);
  const headings = columns.map(([name, { unit }]) => (unit ? `${name} (${unit})` : name));
  const importer = (
    <button
      type="button"
      aria-label={t("Import {label}", { label: label.toLowerCase() })}
      onClick={() => (intake.value = { path })}
    >
      {t("Import")}
    </button>
  );
  if (!rows) {
    return (
      <p class="series">
        <button type="button" onClick={() => onPresence(initial)}>
          {t("Add: {label}", { label: label.toLowerCase() })}
        </button>{" "}
        {importer}
        <small>{help}</small>
      </p>
    );
  }
  const cell = (row: number, column: number) => {
    const value = rows[row]?.[column] ?? undefined;
    return value === undefined ? undefined : lenses[column]?.show(value);
  };
  const write = (
    row: number,
    column: number,
    block: (number | undefined)[][],
    length = Math.max(rows.length, row + block.length),
  ) => {
    const value = (r: number, c: number) => {
      const given = block[r - row]?.[c - column];
      const isGiven = c >= column && c - column < (block[r - row]?.length ?? 0);
      return isGiven ? (given === undefined ? null : lenses[c]?.store(given)) : (rows[r]?.[c] ?? null);
    };
    set(
      path,
      Array.from({ length }, (_, r) => lenses.map((_, c) => value(r, c))),
    );
  };
  const paste = (row: number, column: number, text: string) => {
    const block = plainRows(text);
    const width = block?.[0]?.length ?? 0;
    // Two columns at the top of a curve are a curve with no areas, which the importer works out.
    const lacksAreas =
      columns.length > 2 && width === 2 && column === 0 && (row === 0 || (block?.length ?? 0) > rows.length);
    // A whole table pasted at the top replaces the old one.
    if (block && column + width <= columns.length && !lacksAreas)
      write(row, column, block, row === 0 && width === columns.length ? block.length : undefined);
    else intake.value = { path, text };
  };
  const [last = [], before = []] = rows.slice(-2).reverse();
  const next = lenses.map((_, column) => tidy(2 * (last[column] ?? 1) - (before[column] ?? 0)));
  const error = faultsAt(path);
  return (
    <fieldset class="series" data-series={JSON.stringify(path)}>
      <legend>{label}</legend>
      <Plot
        title={columns[y]?.[0] ?? ""}
        unit={lenses[y]?.unit ?? ""}
        monthly={false}
        values={rows.map((_, row) => cell(row, y) ?? null)}
        against={[headings[x] ?? "", rows.map((_, row) => cell(row, x) ?? 0)]}
      />
      <Grid
        name={label}
        headings={headings}
        rows={rows.length}
        rowName={(row) => t("Row {number}", { number: row + 1 })}
        cell={cell}
        onChange={(row, column, value) => write(row, column, [[value]])}
        onPaste={paste}
      />
      <div class="group">
        <button type="button" onClick={() => set(path, [...rows, next])}>
          {t("Add a row")}
        </button>
        <button type="button" disabled={rows.length <= 2} onClick={() => set(path, rows.slice(0, -1))}>
          {t("Remove the last")}
        </button>
        {initial && (
          <button
            type="button"
            aria-label={t("Remove the table of {label}", { label: label.toLowerCase() })}
            onClick={() => onPresence(undefined)}
          >
            {t("Remove the table")}
          </button>
        )}
        {importer}
      </div>
      <small>
        {error && <span class="error">{error} </span>}
        {help}
      </small>
      <Warnings path={path} />
    </fieldset>
  );
}
