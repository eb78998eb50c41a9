/** How much a demand can be given, and how surely. */

import { signal } from "@preact/signals";
import { choicesOf, NumberField } from "../editor/fields.tsx";
import { t } from "../language.ts";
import { Analysis, oneJob } from "../state/analyses.ts";
import { scenario } from "../state/document.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";
import { Choice } from "./controls.tsx";

const search = new Analysis("yield");
const [demandId, percent] = [signal(""), signal<number | undefined>(100)];

export function YieldView() {
  const { demands = [] } = scenario.value;
  if (demands.length === 0)
    return <p>{t("A yield is for a demand, and this scenario has none. Add one under Edit.")}</p>;
  const usual = demands.find(({ sector }) => sector !== "ecology") ?? demands[0];
  const demand = (demands.find(({ id }) => id === demandId.value) ?? usual)?.id ?? "";
  const start = () =>
    void search.start(oneJob(search, { yield: { demand, reliability: (percent.value ?? 100) / 100 } }));
  const intro = t(
    "The most that one demand could ask, in its present pattern, and still get under the standard policy. The other demands stay as they are.",
  );
  return (
    <AnalysisFrame analysis={search} intro={intro} action={t("Find the yield")} start={start}>
      <Choice label={t("Demand")} of={choicesOf(demands)} value={demand} onChange={(id) => (demandId.value = id)} />
      <NumberField
        label={t("Met in")}
        unit={t("% of periods")}
        placeholder="100"
        value={percent.value}
        fault={(value) => (value > 0 && value <= 100 ? "" : t("Write a percentage above 0, up to 100."))}
        onChange={(value) => (percent.value = value)}
      />
    </AnalysisFrame>
  );
}
