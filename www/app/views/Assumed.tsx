/** The figures of a scenario that the user did not give, each with its value. */

import type { System } from "tailrace-engine";
import type { Scenario, Series } from "../../shared/format.ts";
import { figure } from "../editor/numbers.ts";
import { t } from "../language.ts";
import { assumptionsOf } from "../scenario/assumptions.ts";
import { getAt, type Path, pathText } from "../scenario/paths.ts";
import { longForm } from "../scenario/series.ts";
import { type Dimension, lensFor } from "../scenario/units.ts";

const DIMENSIONS: Record<string, Dimension> = { storage: "water", max: "flow" };

/** Nothing, unless it is one volume or one flow. */
function valueAt(scenario: Scenario, path: Path, system: System): string {
  const [{ values, unit }, dimension] = [longForm(getAt<Series>(scenario, path)), DIMENSIONS[path[2] ?? ""]];
  const lens = dimension && lensFor(scenario, system, dimension, unit);
  return lens && typeof values === "number" ? `${figure(lens.show(values))} ${lens.unit}` : "";
}

export function Assumed({
  scenario,
  system,
  onEdit,
}: {
  scenario: Scenario;
  system: System;
  onEdit?(path: string): void;
}) {
  return (
    <ul class="assumptions">
      {assumptionsOf(scenario).map(({ text, field, path }) => (
        <li key={field + text}>
          {text} <b>{valueAt(scenario, path, system)}</b>{" "}
          {onEdit && (
            <button type="button" class="link" onClick={() => onEdit(pathText(path))}>
              {t("Replace")}
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
