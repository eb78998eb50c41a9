/** The rows of a seasonal series: a day of the year, and the value from that day. */

import type { SeriesTable } from "../../shared/format.ts";
import { t } from "../language.ts";
import { getAt, type Path } from "../scenario/paths.ts";
import { writtenOut } from "../scenario/series.ts";
import type { Lens } from "../scenario/units.ts";
import { scenario } from "../state/document.ts";
import { warn } from "../state/notices.ts";
import { Tick } from "../views/controls.tsx";
import { set, useTyping } from "./fields.tsx";
import { Plot } from "./Grid.tsx";
import { cellsOf, readNumber } from "./numbers.ts";

type Row = [day: string, value: number];

const YEAR = { start: "2001-01-01", step: "day", periods: 365 } as const;

interface Props {
  path: Path;
  label: string;
  lens: Lens;
}

export function Seasons({ path, label, lens }: Props) {
  const table = getAt<SeriesTable>(scenario.value, path) ?? {};
  const rows = table.seasonal ?? [];
  const setRows = (seasonal: Row[]) => set(path, { ...table, seasonal });
  const paste = (event: ClipboardEvent) => {
    const cells = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
    if (cells.flat().length < 2) return;
    event.preventDefault();
    const pasted = cells.map(([day = "", value = ""]) => [day, readNumber(value)] as const);
    if (cells.some((row) => row.length !== 2) || pasted.some(([, value]) => value === undefined))
      warn("edit", t("Nothing was pasted: seasons take two columns, a day such as 06-11 and a number."));
    else setRows(pasted.map(([day, value]) => [day, lens.store(value as number)]));
  };
  const values = writtenOut(table, "plain", YEAR).map(lens.show);
  return (
    <>
      {values.length > 0 && (
        <Plot title={label} unit={lens.unit} values={values} monthly dates={[YEAR.start, YEAR.step]} />
      )}
      <div class="grid" onPaste={paste}>
        <div class="row headings">
          <span>{t("From (month-day)")}</span>
          <span>{lens.unit || t("Value")}</span>
          <span />
        </div>
        {rows.map((row, index) => (
          <Season
            key={index}
            name={t("{label}, season {number}", { label, number: index + 1 })}
            row={row}
            lens={lens}
            onChange={(next) => setRows(rows.flatMap((other, at) => (at !== index ? [other] : next ? [next] : [])))}
          />
        ))}
      </div>
      <div class="group">
        <button type="button" onClick={() => setRows([...rows, ["", rows.at(-1)?.[1] ?? 0]])}>
          {t("Add a season")}
        </button>
        <Tick
          label={t("Change gradually between these days")}
          checked={table.interpolate === true}
          onChange={(checked) => set(path, { ...table, interpolate: checked || undefined })}
        />
      </div>
    </>
  );
}

function Season({
  name,
  row: [day, value],
  lens,
  onChange,
}: {
  name: string;
  row: Row;
  lens: Lens;
  onChange(row: Row | undefined): void;
}) {
  const { input, error } = useTyping({
    value: value === null ? undefined : lens.show(value),
    fault: lens.fault,
    onChange: (typed) => onChange([day, typed === undefined ? (null as unknown as number) : lens.store(typed)]),
  });
  return (
    <div class="row">
      <input
        aria-label={t("{name}: from", { name })}
        placeholder="06-11"
        autocomplete="off"
        value={day}
        onInput={(event) => onChange([event.currentTarget.value.trim(), value])}
      />
      <input
        aria-label={t("{name}: value", { name })}
        aria-invalid={error !== "" || value === null}
        title={error}
        {...input}
      />
      <button type="button" class="link" aria-label={t("Remove {name}", { name })} onClick={() => onChange(undefined)}>
        {t("Remove")}
      </button>
    </div>
  );
}
