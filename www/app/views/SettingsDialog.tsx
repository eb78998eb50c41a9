/** Units, theme, and the solvers' settings. */
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { completeSettings } from "tailrace-engine";
import { problemsOf } from "../../shared/errors.ts";
import type { Settings } from "../../shared/format.ts";
import { NumberField } from "../editor/fields.tsx";
import { choose, settings } from "../state/document.ts";
import { prefer } from "../state/storage.ts";
import { dialog, isWatching, SYSTEMS, system, theme } from "../state/view.ts";
import { Choice, Dialog, Tick } from "./controls.tsx";

const NUMBERS = {
  seed: ["Seed", "The same seed gives the same schedule."],
  evaluations: ["Evaluations", "Each swarm's budget."],
  population: ["Population", "Crows, particles or individuals."],
  awareness: ["Awareness", "The chance that a crow knows it is followed."],
  flight_length: ["Flight length", "Above 1, a crow may fly past its goal."],
  learning_factor: ["Learning factor", "The pull on the flight length (Eq. 16)."],
  spiral_constant: ["Spiral constant", "The spiral's shape (Eq. 18)."],
  contraction: ["Contraction", "How far a memory moves (Eq. 21)."],
  constriction: ["PSO constriction", "Damps each particle's speed."],
  acceleration: ["PSO acceleration", "The pull toward the best positions."],
  crossover: ["GA crossover", "The chance that two parents are blended."],
  mutations: ["GA mutations", "Mutated genes in a child, on average."],
  bound_effort: ["Effort on the proof", "10 works ten times as long on the bound."],
} as const;
const WHOLE = ["seed", "evaluations", "population"];
const STRATEGIES = {
  variable_flight: "Variable flight",
  spiral: "Spiral",
  memory_contraction: "Memory contraction",
} as const;

export function SettingField({ name, hasHelp }: { name: keyof typeof NUMBERS; hasHelp?: boolean }) {
  const [label, help] = NUMBERS[name];
  const defaults = useMemo(() => completeSettings("{}"), []);
  const fault = (value: number) => {
    if (WHOLE.includes(name) && !(Number.isSafeInteger(value) && value >= 0)) return "Write a whole number.";
    try {
      completeSettings(JSON.stringify({ [name]: value }));
      return "";
    } catch (error) {
      return `It ${problemsOf(error)?.[0]?.message}`;
    }
  };
  return (
    <NumberField
      label={label}
      help={hasHelp ? help : undefined}
      placeholder={String(defaults[name] ?? "random")}
      value={settings.value[name] ?? undefined}
      fault={fault}
      onChange={(value) => choose({ [name]: value })}
    />
  );
}

export function Strategies({ children }: { children?: ComponentChildren }) {
  return (
    <fieldset>
      <legend>PSO-CSA's strategies</legend>
      {(Object.keys(STRATEGIES) as (keyof typeof STRATEGIES)[]).map((name) => (
        <Tick
          key={name}
          label={STRATEGIES[name]}
          checked={settings.value[name] ?? true}
          onChange={(checked) => choose({ [name]: checked })}
        />
      ))}
      {children}
    </fieldset>
  );
}

export function SettingsDialog() {
  const bounds = { clip: "Stops at the edge", reject: "Is rejected, as in the paper" };
  return (
    <Dialog title="Settings" onClose={() => (dialog.value = null)}>
      <div class="fields">
        <Choice
          label="Units"
          of={SYSTEMS}
          value={system.value}
          onChange={(value) => {
            system.value = value;
            prefer({ system: value });
          }}
        />
        <Choice
          label="Theme"
          of={{ auto: "As the system", light: "Light", dark: "Dark" }}
          value={theme.value}
          onChange={(value) => {
            theme.value = value;
            prefer({ theme: value });
          }}
        />
      </div>
      <Tick
        label="Slow a swarm down, so that it can be watched"
        checked={isWatching.value}
        onChange={(checked) => (isWatching.value = checked)}
      />
      <h3>Solvers</h3>
      <div class="fields">
        {(Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]).map((name) => (
          <SettingField key={name} name={name} hasHelp />
        ))}
        <Choice<Settings["bounds"]>
          label="A crow's move out of bounds"
          of={bounds}
          value={settings.value.bounds ?? "clip"}
          onChange={(value) => choose({ bounds: value })}
        />
      </div>
      <Strategies />
    </Dialog>
  );
}
