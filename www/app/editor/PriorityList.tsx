/** The goals, most important first, in a list that is reordered by dragging or by keyboard. */

import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Priority } from "../../shared/format.ts";
import { t } from "../language.ts";
import {
  candidates,
  GOAL_KINDS,
  GOALS,
  type GoalKind,
  goalKind,
  moveGoal,
  newGoal,
  setGoals,
} from "../scenario/goals.ts";
import { isWithin } from "../scenario/paths.ts";
import { priorities } from "../scenario/series.ts";
import { edit, scenario } from "../state/document.ts";
import { headline, isStale, problems } from "../state/run.ts";
import { Options } from "../views/controls.tsx";
import { choicesOf } from "./fields.tsx";
import { PriorityForm } from "./PriorityForm.tsx";

function titleOf(goal: Priority): string {
  const kind = goalKind(goal);
  if (goal.name || !kind) return goal.name || t("A goal of no kind");
  const names = choicesOf(scenario.value[GOALS[kind].list] ?? []);
  return `${GOALS[kind].title}: ${[goal[kind] ?? []]
    .flat()
    .map((id) => names[id] ?? id)
    .join(", ")}`;
}

function hasProblem(index: number): boolean {
  return problems.value.some(({ path }) => isWithin(path, `objective.priorities[${index}]`));
}

export function PriorityList() {
  const goals = priorities(scenario.value);
  const list = useRef<HTMLOListElement>(null);
  const opened = useSignal(goals.findIndex((_, index) => hasProblem(index)));
  const drag = useSignal<{ from: number; to: number } | null>(null);
  const moved = useSignal<{ to: number; words: string } | null>(null);
  const rows = () => [...(list.current?.children ?? [])];
  useEffect(() => rows()[moved.value?.to ?? -1]?.querySelector("button")?.focus(), [moved.value]);

  const move = (from: number, to: number) => {
    const goal = goals[from];
    if (!goal || to === from || to < 0 || to >= goals.length) return;
    edit((draft) => moveGoal(draft, from, to));
    opened.value = opened.value === from ? to : -1;
    moved.value = {
      to,
      words: t("{name} is now priority {number} of {count}.", {
        name: titleOf(goal),
        number: to + 1,
        count: goals.length,
      }),
    };
  };
  const handle = (index: number) => ({
    onKeyDown: (event: KeyboardEvent) => {
      const to = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: goals.length - 1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      move(index, to);
    },
    onPointerDown: (event: PointerEvent) => {
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      drag.value = { from: index, to: index };
    },
    onPointerMove: ({ clientY }: PointerEvent) => {
      const above = rows().filter((row) => row.getBoundingClientRect().bottom < clientY).length;
      if (drag.value) drag.value = { from: index, to: Math.min(above, goals.length - 1) };
    },
    onPointerUp: () => {
      if (drag.value) move(drag.value.from, drag.value.to);
      drag.value = null;
    },
    onPointerCancel: () => (drag.value = null),
  });
  const dragClass = (index: number) => {
    const { from, to } = drag.value ?? { from: -1, to: -1 };
    return index === from ? "is-dragged" : index !== to ? undefined : to < from ? "lands-above" : "lands-below";
  };
  const add = (select: HTMLSelectElement) => {
    edit((draft) => setGoals(draft, [...priorities(draft), newGoal(draft, select.value as GoalKind)]));
    [opened.value, select.value] = [goals.length, ""];
  };
  const possible = GOAL_KINDS.filter((kind) => candidates(scenario.value, kind).length > 0);
  const outcomes = isStale.value ? [] : (headline.value?.priorities ?? []);
  return (
    <>
      <p class="note" id="priorities-help">
        {t(
          "Each goal is met as far as it can be without worsening those above it; the objective then chooses among what is left. To reorder, drag a handle, or focus it and press the up and down arrows.",
        )}
      </p>
      <ol class="priorities" ref={list} aria-label={t("Priorities")}>
        {goals.map((goal, index) => (
          <li key={index} class={dragClass(index)}>
            <div class="goal">
              <button
                type="button"
                class="handle"
                aria-label={t("Reorder {name}", { name: titleOf(goal) })}
                aria-describedby="priorities-help"
                {...handle(index)}
              >
                <svg viewBox="0 0 10 10" width="12" height="12" aria-hidden="true">
                  <path stroke="currentColor" stroke-width="1.3" d="M0 1.5h10M0 5h10M0 8.5h10" />
                </svg>
              </button>
              <button
                type="button"
                aria-expanded={opened.value === index}
                onClick={() => (opened.value = opened.value === index ? -1 : index)}
              >
                <b>
                  {index + 1}. {titleOf(goal)}
                </b>{" "}
                {hasProblem(index) ? (
                  <span class="error">{t("has a problem")}</span>
                ) : (
                  <small>{outcomes[index]?.brief}</small>
                )}
              </button>
            </div>
            {opened.value === index && <PriorityForm index={index} goal={goal} onRemove={() => (opened.value = -1)} />}
          </li>
        ))}
      </ol>
      <select aria-label={t("Add a goal")} onChange={(event) => add(event.currentTarget)}>
        <Options
          of={{ "": t("Add a goal…"), ...Object.fromEntries(possible.map((kind) => [kind, GOALS[kind].title])) }}
        />
      </select>
      <p role="status" class="unseen">
        {moved.value?.words}
      </p>
    </>
  );
}
