/** The figures and sentences that come before any chart. */

import type { GoalLine } from "../../shared/generated.ts";
import { paragraph, t } from "../language.ts";
import { assumptions, scenario } from "../state/document.ts";
import { headline, isStale, outline, warnings } from "../state/run.ts";
import { editField, system } from "../state/view.ts";
import { Assumed } from "./Assumed.tsx";

/** The scenario's name, and what any answer for it should be read with: its warnings and its assumed figures. */
export function Title({ isBrief = false }: { isBrief?: boolean }) {
  const count = assumptions.value.length;
  return (
    <div class="title">
      <h1>{outline.value?.name ?? (scenario.value.name || "Tailrace")}</h1>
      {count > 0 && (
        <details class="assumed">
          <summary>{t("Assumed, not given: {count}", { count })}</summary>
          <Assumed scenario={scenario.value} system={system.value} onEdit={isBrief ? undefined : editField} />
        </details>
      )}
      {warnings.value.map(({ path, message }) => (
        <p key={path + message} class="caution">
          <b>{t("Warning:")}</b> {message}{" "}
          {!isBrief && (
            <button type="button" class="link" onClick={() => editField(path)}>
              {t("Show the field")}
            </button>
          )}
        </p>
      ))}
      {outline.value?.has_inflows === false && (
        <p class="note">
          {paragraph([
            t("The inflow record does not cover this horizon, so there is no schedule made with foresight."),
            isBrief ? t("Open it in Tailrace for an outlook.") : t("The record's years stand in for what may come."),
          ])}
        </p>
      )}
      {isStale.value && <strong class="stale">{t("Stale: the scenario has changed since this result.")}</strong>}
    </div>
  );
}

export function Headline() {
  const words = headline.value;
  if (outline.value?.has_inflows === false) return null;
  return (
    <section class={`headline ${words?.status ?? ""}`} aria-label={t("Result")}>
      <dl class="figures">
        {words?.figures.map(({ label, value }) => (
          <div key={label}>
            <dt>{value}</dt>
            <dd>{label}</dd>
          </div>
        ))}
      </dl>
      <p class="story">{paragraph(words?.story ?? [])}</p>
      <Goals lines={words?.priorities ?? []} />
      {words?.comparisons.map((sentence) => (
        <p key={sentence} class="comparison">
          {sentence}
        </p>
      ))}
    </section>
  );
}

/** How each priority fares, and why the first that is missed is. Reasons has them all. */
function Goals({ lines }: { lines: GoalLine[] }) {
  const missed = lines.find((line) => line.is_missed);
  if (lines.length === 0) return null;
  return (
    <>
      <ol class="goals" aria-label={t("How the priorities fare")}>
        {lines.map(({ name, brief, is_missed, detail }, index) => (
          <li key={index} class={is_missed ? "is-missed" : undefined} title={detail}>
            {index + 1}. {name}: <b>{brief}</b>
          </li>
        ))}
      </ol>
      {missed && (
        <p class="missed">
          <b>{missed.name}:</b> {missed.detail}
        </p>
      )}
    </>
  );
}
