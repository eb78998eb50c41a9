/** A rule's curves through the year, with a handle for each month that can be dragged or moved with the arrow keys. */

import { useRef } from "preact/hooks";
import type { Rule } from "../../shared/format.ts";
import { t } from "../language.ts";
import { MONTHS } from "../scenario/dates.ts";
import { byMonth, curveOf, rangeOf, withMonth } from "../scenario/rules.ts";
import { lensFor, levelLens, tidy } from "../scenario/units.ts";
import { scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { set } from "./fields.tsx";

/** The plot's place in the picture. */
const PLOT = { left: 46, top: 18, width: 288, height: 170 };
const MONTH_WIDTH = PLOT.width / 12;
/** What each key adds, as a share of the range. */
const KEYS: Record<string, number> = { ArrowUp: 0.01, ArrowDown: -0.01, PageUp: 0.1, PageDown: -0.1 };

export function RuleCurves({ rule, index }: { rule: Rule; index: number }) {
  const [whole, picture] = [scenario.value, useRef<SVGSVGElement>(null)];
  const [curve, [low, high]] = [curveOf(whole, rule), rangeOf(whole, rule)];
  if (!(high > low)) return null;
  const lens = curve ? levelLens(whole, system.value, curve) : lensFor(whole, system.value, "water");
  const curves = rule.zones.slice(0, -1).map((zone) => byMonth(whole, zone.above, curve));
  const shown = (volume: number) => tidy(lens.show(volume), 4);
  const y = (volume: number) => PLOT.top + PLOT.height * Math.min(1, Math.max(0, (high - volume) / (high - low)));
  const x = (month: number) => PLOT.left + MONTH_WIDTH * month;
  const edge = (zone: number) => curves[zone] ?? Array<number>(12).fill(zone < 0 ? high : low);
  const steps = (zone: number) =>
    edge(zone).flatMap((volume, month) => [month, month + 1].map((at) => `${x(at)},${y(volume)}`));

  // A curve stops at its neighbours, so that zones never cross.
  const move = (zone: number, month: number, volume: number) => {
    const [floor, ceiling] = [edge(zone + 1)[month] ?? low, edge(zone - 1)[month] ?? high];
    const margin = 1e-3 * (high - low);
    const held = Math.min(Math.max(tidy(volume, 4), floor + margin), ceiling - margin);
    const path = ["rules", index, "zones", zone, "above"];
    if (ceiling - floor > 2 * margin) set(path, withMonth(whole, rule, rule.zones[zone]?.above ?? 0, month, held));
  };
  const drag = (event: PointerEvent, zone: number, month: number) => {
    const frame = picture.current?.getScreenCTM()?.inverse();
    if (!frame || !(event.currentTarget as Element).hasPointerCapture(event.pointerId)) return;
    const { y: at } = new DOMPoint(event.clientX, event.clientY).matrixTransform(frame);
    move(zone, month, high - ((at - PLOT.top) / PLOT.height) * (high - low));
  };
  const press = (event: KeyboardEvent, zone: number, month: number) => {
    const [share, beside] = [KEYS[event.key], { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    if (share) move(zone, month, (curves[zone]?.[month] ?? low) + share * (high - low));
    if (beside) picture.current?.querySelector<SVGElement>(`[data-handle="${zone} ${month + beside}"]`)?.focus();
    if (share || beside) event.preventDefault();
  };

  return (
    <fieldset>
      <legend>{t("The curves: drag a month")}</legend>
      {/* biome-ignore lint/a11y/noSvgWithoutTitle: the fieldset names it, and a title would cover the handles as a tooltip */}
      <svg ref={picture} class="rule-curves" viewBox="0 0 340 206">
        <text x="0" y="9">
          {lens.unit}
        </text>
        {rule.zones.map((_, zone) => (
          <polygon
            key={zone}
            class={zone === 0 ? "top" : zone === curves.length ? "bottom" : "between"}
            points={[...steps(zone - 1), ...steps(zone).reverse()].join(" ")}
          />
        ))}
        {[0, 0.25, 0.5, 0.75, 1].map((share) => (
          <text key={share} x={PLOT.left - 4} y={y(low + share * (high - low)) + 3} text-anchor="end">
            {shown(low + share * (high - low)).toLocaleString("en")}
          </text>
        ))}
        {MONTHS.map((name, month) => (
          <text key={name} x={x(month + 0.5)} y="202" text-anchor="middle">
            {name}
          </text>
        ))}
        {curves.flatMap((volumes, zone) =>
          volumes.map((volume, month) => (
            <circle
              key={`${zone} ${month}`}
              data-handle={`${zone} ${month}`}
              cx={x(month + 0.5)}
              cy={y(volume)}
              r="4"
              role="slider"
              tabindex={month === 0 ? 0 : -1}
              aria-label={t("{name} in {MONTHS}", {
                name: rule.zones[zone]?.name || t("Zone {number}", { number: zone + 1 }),
                MONTHS: MONTHS[month],
              })}
              aria-orientation="vertical"
              aria-valuemin={shown(low)}
              aria-valuemax={shown(high)}
              aria-valuenow={shown(volume)}
              onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
              onPointerMove={(event) => drag(event, zone, month)}
              onKeyDown={(event) => press(event, zone, month)}
            />
          )),
        )}
      </svg>
    </fieldset>
  );
}
