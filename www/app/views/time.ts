/** The one time axis that the schematic, the charts and the tables share. */
import { outline } from "../state/run.ts";
import { period, zoom } from "../state/view.ts";

/** The charts whose x axis is the scenario's own periods. */
export const IN_TIME = ["levels", "releases", "supply", "by-demand", "energy", "floods", "flows", "power"];
const FEWEST_PERIODS = 3;

/** The first period that the charts show, and the one after the last. */
export function shownPeriods(): [number, number] {
  return zoom.value ?? [0, outline.value?.periods ?? 1];
}

export function zoomTo(first: number, end: number): void {
  const periods = outline.value?.periods ?? 1;
  const length = Math.min(periods, Math.max(FEWEST_PERIODS, Math.round(end - first)));
  const start = Math.max(0, Math.min(Math.round(first), periods - length));
  zoom.value = length < periods ? [start, start + length] : null;
  period.value = Math.min(Math.max(period.value, start), start + length - 1);
}

/** Multiplies the number of periods shown, about the cursor. */
export function zoomBy(factor: number): void {
  const [first, end] = shownPeriods();
  const half = (factor * (end - first)) / 2;
  zoomTo(period.value + 0.5 - half, period.value + 0.5 + half);
}
