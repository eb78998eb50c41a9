/** One goal. */

import type { Priority } from "../../shared/format.ts";
import { t } from "../language.ts";
import { candidates, GOALS, goalKind, setGoals } from "../scenario/goals.ts";
import type { Path } from "../scenario/paths.ts";
import { priorities } from "../scenario/series.ts";
import { risingCurve } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { Tick } from "../views/controls.tsx";
import { choicesOf, faultsAt, SelectAt, SelectField, set, TextAt } from "./fields.tsx";
import { SeriesField } from "./SeriesField.tsx";

const HELP = {
  supply: t("They share a shortage in equal percentages, where the river lets them."),
  storage: t("At the end of each period."),
  flow: t("In each period."),
  power: t("Their output is summed, less any pumping."),
  firm_power: t("Their summed output in the worst period is made as high as it can be."),
  peak: t("Its highest flow is made as low as it can be."),
};

export function PriorityForm({ index, goal, onRemove }: { index: number; goal: Priority; onRemove(): void }) {
  const at = (...rest: Path): Path => ["objective", "priorities", index, ...rest];
  const kind = goalKind(goal);
  const remove = () => {
    edit((draft) =>
      setGoals(
        draft,
        priorities(draft).filter((_, other) => other !== index),
      ),
    );
    onRemove();
  };
  const side = goal.at_most === undefined ? "at_least" : "at_most";
  const setSide = (next: string) => set(at(), { ...goal, [side]: undefined, [next]: goal[side] });
  const names = kind ? choicesOf(candidates(scenario.value, kind)) : {};
  const chosen = kind && goal[kind];
  return (
    <div class="goal-form">
      <p class="error">{faultsAt(at(), true)}</p>
      <TextAt path={at("name")} label={t("Name of the goal")} help={t("What the result calls it.")} />
      {kind && Array.isArray(chosen) && (
        <fieldset>
          <legend>{GOALS[kind].title}</legend>
          {[...new Set([...Object.keys(names), ...chosen])].map((id) => (
            <Tick
              key={id}
              label={names[id] ?? id}
              checked={chosen.includes(id)}
              onChange={(isIn) => set(at(kind), isIn ? [...chosen, id] : chosen.filter((other) => other !== id))}
            />
          ))}
          <small>
            <span class="error">{faultsAt(at(kind))} </span>
            {HELP[kind]}
          </small>
        </fieldset>
      )}
      <div class="fields">
        {kind && !Array.isArray(chosen) && (
          <SelectAt
            path={at(kind)}
            label={kind === "storage" ? t("Reservoir") : t("Link")}
            of={names}
            help={HELP[kind]}
          />
        )}
        {(kind === "storage" || kind === "flow") && (
          <SelectField
            label={t("Keep it")}
            of={{ at_least: t("At least"), at_most: t("At most") }}
            value={side}
            onChange={setSide}
          />
        )}
      </div>
      {(kind === "storage" || kind === "flow" || kind === "power") && (
        <SeriesField
          path={at(side)}
          quantity={kind === "power" ? "plain" : kind}
          curve={risingCurve(scenario.value.nodes.find(({ id }) => id === goal.storage))}
          unit="MW"
          label={t("Target")}
          help={t("Unlike a limit, it may be missed.")}
        />
      )}
      <button type="button" onClick={remove}>
        {t("Remove this goal")}
      </button>
    </div>
  );
}
