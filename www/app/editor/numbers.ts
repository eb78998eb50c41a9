/** Numbers as people type them. */

/** A decimal comma is read where it cannot be a thousands mark. `1,234` could be either, and is not read. */
export function readNumber(typed: string): number | undefined {
  let text = typed.replace(/[\s'’]/g, "").replace("−", "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return undefined;
  text =
    /^[+-]?\d{1,3}(,\d{3})+(\.\d*)?$/.test(text) && !/^[+-]?0/.test(text)
      ? text.replaceAll(",", "")
      : text.replace(",", ".");
  const number = Number(text);
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(number) ? number : undefined;
}

/** A number and the letters after it, as in `1025 ft`. */
export function splitUnit(typed: string): [digits: string, unit: string] {
  const [, digits = typed, unit = ""] = /^(.*?\d)\s*(\p{L}+)\s*$/u.exec(typed) ?? [];
  return [digits, unit];
}

export function cellsOf(text: string): string[][] {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r?\n/);
  return lines.map((line) => line.split("\t").map((cell) => cell.trim()));
}

/** The rows of a paste that holds plain numbers and nothing else. Anything more is for the importer. */
export function plainRows(text: string): number[][] | undefined {
  const rows = cellsOf(text);
  const isPlain = rows.every(
    (row) =>
      row.length === rows[0]?.length &&
      row.every((cell) => /^-?\d+(\.\d+)?$/.test(cell) && !/^-9{2,}(\.9+)?$/.test(cell)),
  );
  return isPlain ? rows.map((row) => row.map(Number)) : undefined;
}

/** A number as people would say it. */
export function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 4 });
}
