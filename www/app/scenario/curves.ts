/** Curves of level, volume and area, in metres, hm3 and km2. */
import { tidy } from "./units.ts";

/** The rows of a curve that is assumed. */
const ROWS = 6;

/** Adds to rows of levels and volumes the area, which is how fast the volume grows with the level. */
export function withAreas(rows: number[][]): number[][] {
  return rows.map((row, index) => {
    const [below = [], above = []] = [rows[Math.max(0, index - 1)], rows[Math.min(rows.length - 1, index + 1)]];
    return [...row, ((above[1] ?? 0) - (below[1] ?? 0)) / ((above[0] ?? 0) - (below[0] ?? 0)) || 0];
  });
}

/** A valley whose surface grows evenly with its depth, so that its volume grows as the square. */
export function valleyCurve(capacity: number, fullLevel: number, depth: number): number[][] {
  return Array.from({ length: ROWS }, (_, row) => {
    const share = row / (ROWS - 1);
    return [fullLevel - (1 - share) * depth, capacity * share ** 2, (2 * capacity * share) / depth].map((value) =>
      tidy(value, 15),
    );
  });
}
