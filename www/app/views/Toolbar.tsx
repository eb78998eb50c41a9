/** The scenario picker, the solver, and the run's controls. */
import { useMemo } from "preact/hooks";
import { examples } from "tailrace-engine";
import type { SolverName } from "../../shared/format.ts";
import { intake } from "../files/intake.ts";
import { titleOf } from "../scenario/text.ts";
import { openExample, openSaved } from "../state/address.ts";
import { choose, scenario, settings, source } from "../state/document.ts";
import { run, runState, setPaused, stop } from "../state/run.ts";
import { library } from "../state/storage.ts";
import { dialog, editing } from "../state/view.ts";
import { Options } from "./controls.tsx";
import { SOLVERS } from "./Headline.tsx";

export function Toolbar() {
  return (
    <header class="toolbar">
      <span class="brand">Tailrace</span>
      <ScenarioPicker />
      <button type="button" onClick={() => (dialog.value = "new")}>
        New
      </button>
      <span class="group">
        <select
          aria-label="Solver"
          value={settings.value.solver ?? "convex"}
          onChange={(event) => choose({ solver: event.currentTarget.value as SolverName })}
        >
          <Options of={SOLVERS} />
        </select>
        <RunButtons />
        <button type="button" onClick={() => (dialog.value = "settings")}>
          Settings
        </button>
      </span>
      <span class="group end">
        <button type="button" class="primary" onClick={() => (intake.value = {})}>
          Use your inflows
        </button>
        <button
          type="button"
          aria-pressed={editing.value !== null}
          onClick={() => (editing.value = editing.value ? null : "parts")}
        >
          Edit
        </button>
        <button type="button" onClick={() => (dialog.value = "share")}>
          Share
        </button>
        <button type="button" onClick={() => (dialog.value = "export")}>
          Export
        </button>
      </span>
    </header>
  );
}

export function RunButtons() {
  const state = runState.value;
  const isBusy = state === "running" || state === "paused";
  return (
    <>
      <button type="button" class="run" onClick={() => (isBusy ? setPaused(state === "running") : run())}>
        {state === "running" ? "Pause" : state === "paused" ? "Resume" : "Run"}
      </button>
      <button type="button" disabled={!isBusy} onClick={() => stop()}>
        Stop
      </button>
    </>
  );
}

function ScenarioPicker() {
  const known = useMemo(() => examples().map(({ name, json }) => [`example ${name}`, titleOf(JSON.parse(json))]), []);
  const from = source.value;
  const value = from.kind === "example" ? `example ${from.name}` : from.kind === "saved" ? `saved ${from.id}` : "link";
  const pick = (select: HTMLSelectElement) => {
    const [, kind, name = ""] = /^(\w+) ?(.*)$/.exec(select.value) ?? [];
    select.value = value;
    if (kind === "example") openExample(name, { solver: settings.value.solver });
    if (kind === "saved") openSaved(name);
  };
  const when = (time: number) =>
    new Date(time).toLocaleString("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
  return (
    <select class="scenario" aria-label="Scenario" value={value} onChange={(event) => pick(event.currentTarget)}>
      {from.kind === "link" && <option value="link">From a link: {titleOf(scenario.value)}</option>}
      {library.value.length > 0 && (
        <optgroup label="Your scenarios">
          {library.value.map((saved) => (
            <option key={saved.id} value={`saved ${saved.id}`}>
              {titleOf(saved.scenario)} (yours, {when(saved.savedAt)})
            </option>
          ))}
        </optgroup>
      )}
      <optgroup label="Examples">
        <Options of={Object.fromEntries(known)} />
      </optgroup>
    </select>
  );
}
