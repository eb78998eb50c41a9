/** The page as it shows inside someone else's: a few panels, a few sliders, and a link to the whole. */

import { useComputed } from "@preact/signals";
import { t } from "../language.ts";
import { pageAddress } from "../place.ts";
import { WEIGHTS } from "../scenario/names.ts";
import { link } from "../state/address.ts";
import { embedOptions, factors, setFactor } from "../state/embedding.ts";
import { displayed, problems } from "../state/run.ts";
import { Byline } from "./Byline.tsx";
import { Cascade } from "./Cascade.tsx";
import { Notices, Slider } from "./controls.tsx";
import { DataTable } from "./DataTable.tsx";
import { Headline, Title } from "./Headline.tsx";
import { Picture } from "./Picture.tsx";
import { Why } from "./Why.tsx";

export const PANELS = {
  headline: t("Figures"),
  schematic: t("Schematic"),
  levels: t("Levels"),
  releases: t("Releases"),
  convergence: t("Convergence"),
  supply: t("Supply"),
  "by-demand": t("Supply by demand"),
  energy: t("Energy"),
  floods: t("Floods"),
  flows: t("Flow goals"),
  power: t("Power goals"),
  schedule: t("Schedule"),
};
export const DEFAULT_PANELS = ["headline", "schematic", "levels"];
export const SLIDERS = { inflow: t("Inflow"), demand: t("Demand"), weights: t("Weights of the goals") };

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
      label={WEIGHTS[goal]}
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
      return pageAddress;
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
      {displayed.value && (
        <>
          {panels.includes("headline") && (
            <>
              <Title isBrief />
              <Headline />
            </>
          )}
          <Sliders names={words(embedOptions.value.sliders)} />
          <div class="columns">
            {panels
              .filter((name) => name !== "headline" && name !== "schedule")
              .map((name) =>
                name === "schematic" ? <Cascade key={name} isEmbedded /> : <Picture key={name} id={name} />,
              )}
          </div>
          {panels.includes("schedule") && <DataTable id="operation" />}
          <Why canEdit={false} />
        </>
      )}
      <div class="caption">
        {displayed.value && <Byline isBrief />}
        <a href={displayed.value ? address.value : pageAddress} target="_blank" rel="noopener">
          {t("Open in Tailrace")}
        </a>
      </div>
    </main>
  );
}
