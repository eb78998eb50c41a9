/** The page as it shows inside someone else's: a few panels, a few sliders, and a link to the whole. */
import { useComputed } from "@preact/signals";
import { link } from "../state/address.ts";
import { embedOptions, factors, setFactor } from "../state/embedding.ts";
import { bench, problems } from "../state/run.ts";
import { Cascade } from "./Cascade.tsx";
import { Notices, Slider } from "./controls.tsx";
import { DataTable } from "./DataTable.tsx";
import { Headline } from "./Headline.tsx";
import { Picture } from "./Picture.tsx";
import { RunButtons } from "./Toolbar.tsx";

export const PANELS = {
  headline: "Figures",
  schematic: "Schematic",
  levels: "Levels",
  convergence: "Convergence",
  supply: "Supply",
  energy: "Energy",
  floods: "Floods",
  flows: "Flow goals",
  power: "Power goals",
  schedule: "Schedule",
};
export const DEFAULT_PANELS = ["headline", "schematic", "levels"];
export const SLIDERS = { inflow: "Inflow", demand: "Demand", weights: "Weights of the goals" };

function words(list: string | undefined): string[] {
  return (
    list
      ?.toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean) ?? []
  );
}

function Sliders({ names }: { names: string[] }) {
  const share = (name: "inflow" | "demand") =>
    names.includes(name) && (
      <Slider
        label={SLIDERS[name]}
        text={`${Math.round(100 * factors.value[name])}%`}
        range={[0.25, 2, 0.05]}
        value={factors.value[name]}
        onInput={(value) => setFactor(name, value)}
      />
    );
  const weight = (goal: "supply" | "ecology" | "energy") => (
    <Slider
      key={goal}
      label={`Weight of ${goal}`}
      text={`× ${Number(factors.value[goal].toPrecision(2))}`}
      range={[-2, 2, 0.25]}
      value={Math.log10(factors.value[goal])}
      onInput={(value) => setFactor(goal, 10 ** value)}
    />
  );
  return (
    <div class="controls">
      {share("inflow")}
      {share("demand")}
      {names.includes("weights") && (["supply", "ecology", "energy"] as const).map(weight)}
    </div>
  );
}

export function Embed() {
  const asked = words(embedOptions.value.panels).filter((name) => Object.hasOwn(PANELS, name));
  const panels = asked.length > 0 ? asked : DEFAULT_PANELS;
  const address = useComputed(() => {
    try {
      return link();
    } catch {
      return location.pathname;
    }
  });
  return (
    <main class="embed">
      <Notices />
      {problems.value.slice(0, 10).map(({ path, message }) => (
        <p key={path + message} class="notice warning">
          {path}: {message}
        </p>
      ))}
      {bench.value && (
        <>
          {panels.includes("headline") && <Headline isBrief />}
          <Sliders names={words(embedOptions.value.sliders)} />
          <div class="columns">
            {panels
              .filter((name) => name !== "headline" && name !== "schedule")
              .map((name) => (name === "schematic" ? <Cascade key={name} /> : <Picture key={name} id={name} />))}
          </div>
          {panels.includes("schedule") && <DataTable id="schedule" />}
        </>
      )}
      <div class="caption">
        <span class="group">{bench.value && <RunButtons />}</span>
        <a href={bench.value ? address.value : location.pathname} target="_blank" rel="noopener">
          Open in Tailrace
        </a>
      </div>
    </main>
  );
}
