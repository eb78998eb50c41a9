/** Units, theme, and the solvers' settings. */

import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { completeSettings } from "tailrace-engine";
import { problemsOf } from "../../shared/errors.ts";
import type { Settings } from "../../shared/format.ts";
import { More, NumberField } from "../editor/fields.tsx";
import { LANGUAGES, type Language, language, t } from "../language.ts";
import { choose, settings } from "../state/document.ts";
import { prefer, preferences } from "../state/preferences.ts";
import { chosenSystem, dialog, FLOWS, flows, isWatching, SYSTEMS, system, theme } from "../state/view.ts";
import { Choice, Dialog, Tick } from "./controls.tsx";

const NUMBERS = {
  seed: [t("Seed"), t("The same seed gives the same schedule.")],
  evaluations: [t("Evaluations"), t("Each swarm's budget.")],
  population: [t("Population"), t("Crows, particles or individuals.")],
  awareness: [t("Awareness"), t("The chance that a crow knows it is followed.")],
  flight_length: [t("Flight length"), t("Above 1, a crow may fly past its goal.")],
  learning_factor: [t("Learning factor"), t("The pull on the flight length (Eq. 16).")],
  spiral_constant: [t("Spiral constant"), t("The spiral's shape (Eq. 18).")],
  contraction: [t("Contraction"), t("How far a memory moves (Eq. 21).")],
  constriction: [t("PSO constriction"), t("Damps each particle's speed.")],
  acceleration: [t("PSO acceleration"), t("The pull toward the best positions.")],
  crossover: [t("GA crossover"), t("The chance that two parents are blended.")],
  mutations: [t("GA mutations"), t("Mutated genes in a child, on average.")],
  bound_effort: [t("Effort on the proof"), t("10 works ten times as long on the bound.")],
} as const;
const WHOLE = ["seed", "evaluations", "population"];
const STRATEGIES = {
  variable_flight: t("Variable flight"),
  spiral: t("Spiral"),
  memory_contraction: t("Memory contraction"),
} as const;

export function SettingField({ name, hasHelp }: { name: keyof typeof NUMBERS; hasHelp?: boolean }) {
  const [label, help] = NUMBERS[name];
  const defaults = useMemo(() => completeSettings("{}"), []);
  const fault = (value: number) => {
    if (WHOLE.includes(name) && !(Number.isSafeInteger(value) && value >= 0)) return t("Write a whole number.");
    try {
      completeSettings(JSON.stringify({ [name]: value }));
      return "";
    } catch (error) {
      return t("It {fault}", { fault: problemsOf(error)?.[0]?.message });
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
      <legend>{t("PSO-CSA's strategies")}</legend>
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

export function UnitChoices() {
  return (
    <>
      <Choice
        label={t("Units")}
        of={SYSTEMS}
        value={system.value}
        onChange={(value) => {
          chosenSystem.value = value;
          prefer({ system: value });
        }}
      />
      <Choice
        label={t("Flows as")}
        of={FLOWS}
        value={flows.value}
        onChange={(value) => {
          flows.value = value;
          prefer({ flows: value });
        }}
      />
    </>
  );
}

/** Sentences are made as the page starts, so it starts again. The address carries the choice where storage cannot. */
function speak(chosen: Language): void {
  prefer({ language: chosen });
  const address = new URL(location.href);
  if (preferences().language === chosen) address.searchParams.delete("lang");
  else address.searchParams.set("lang", chosen);
  history.replaceState(history.state, "", address);
  location.reload();
}

export function SettingsDialog() {
  const bounds = { clip: t("Stops at the edge"), reject: t("Is rejected, as in the paper") };
  return (
    <Dialog title={t("Settings")} onClose={() => (dialog.value = null)}>
      <div class="fields">
        <UnitChoices />
        <Choice label={t("Language")} of={LANGUAGES} value={language} onChange={speak} />
        <Choice
          label={t("Theme")}
          of={{ auto: t("As the system"), light: t("Light"), dark: t("Dark") }}
          value={theme.value}
          onChange={(value) => {
            theme.value = value;
            prefer({ theme: value });
          }}
        />
      </div>
      <Tick
        label={t("Slow a swarm down, so that it can be watched")}
        checked={isWatching.value}
        onChange={(checked) => (isWatching.value = checked)}
      />
      <More title={t("The solvers' settings")} paths={[]}>
        <div class="fields">
          {(Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]).map((name) => (
            <SettingField key={name} name={name} hasHelp />
          ))}
          <Choice<Settings["bounds"]>
            label={t("A crow's move out of bounds")}
            of={bounds}
            value={settings.value.bounds ?? "clip"}
            onChange={(value) => choose({ bounds: value })}
          />
        </div>
        <Strategies />
      </More>
    </Dialog>
  );
}
