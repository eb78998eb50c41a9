/** Figures that are possible, but so far from the inflow that their unit is likely wrong. */

import { figure } from "../editor/numbers.ts";
import { t } from "../language.ts";
import { USUAL_COEFFICIENT } from "../scenario/changes.ts";
import { type Plan, reservoirName } from "./form.ts";
import { yearlyInflow } from "./inflows.ts";
import type { Figures } from "./reservoir.ts";

/** The largest reservoirs hold some years of inflow, and peaking plants take some times the mean flow. */
const UNLIKELY_RATIO = 50;
const HM3_A_YEAR_AT_1_M3S = 31.5576;

export function doubtsOf(plan: Plan, all: Figures[]): string[] {
  let inflow = 0;
  return plan.reservoirs.flatMap((form, index) => {
    inflow += (form.inflow.read && yearlyInflow(form.inflow, plan.system)) ?? 0;
    const [name, { capacity = 0, power = 0, head = Number.POSITIVE_INFINITY }] = [
      reservoirName(plan, form),
      all[index] ?? {},
    ];
    const turbineFlow = (1_000 * power) / (USUAL_COEFFICIENT * head);
    const [years, times] = [capacity / inflow, (turbineFlow * HM3_A_YEAR_AT_1_M3S) / inflow];
    const doubt = (ratio: number, text: string) => (inflow > 0 && ratio > UNLIKELY_RATIO ? [text] : []);
    return [
      ...doubt(
        years,
        t("{name} would hold {years} years of inflow. Are the units right?", { name, years: figure(years) }),
      ),
      ...doubt(
        times,
        t("The plant of {name} would take {times} times the mean inflow. Are the units right?", {
          name,
          times: figure(times),
        }),
      ),
    ];
  });
}
