/** The views below the pictures. */
import { scenario } from "../state/document.ts";
import { headline, outline, preferred, runState } from "../state/run.ts";
import { VIEWS, type View, view, WITHOUT_INFLOWS } from "../state/view.ts";
import { HindcastView, StudyView, TradeoffView } from "./Analyses.tsx";
import { DataTable } from "./DataTable.tsx";
import { OutlookView } from "./OutlookView.tsx";
import { Picture } from "./Picture.tsx";
import { RulesView } from "./RulesView.tsx";
import { YieldView } from "./YieldView.tsx";

export function Tabs() {
  const names = outline.value?.has_inflows === false ? WITHOUT_INFLOWS : (Object.keys(VIEWS) as View[]);
  const step = (event: KeyboardEvent) => {
    const at = names.indexOf(view.value);
    const next = { ArrowRight: (at + 1) % names.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    view.value = names.at(next) as View;
    document.getElementById(`tab-${view.value}`)?.focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" aria-label="Views" onKeyDown={step}>
        {names.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            id={`tab-${name}`}
            aria-controls="view"
            aria-selected={view.value === name}
            tabIndex={view.value === name ? 0 : -1}
            onClick={() => (view.value = name)}
          >
            {VIEWS[name]}
          </button>
        ))}
      </div>
      <div id="view" role="tabpanel" aria-labelledby={`tab-${view.value}`}>
        <ViewBody key={view.value} name={view.value} />
      </div>
    </>
  );
}

function ViewBody({ name }: { name: View }) {
  const { demands = [], links = [] } = scenario.value;
  switch (name) {
    case "schedule":
      return (
        <>
          <DataTable id="schedule" isEditable />
          <DataTable id="transit" />
          <DataTable id="violations" />
        </>
      );
    case "supply":
      return (
        <>
          {demands.length === 0 && <p>This scenario has no demands. Add one under Edit.</p>}
          <div class="columns wide">
            <Picture id="supply" />
            <div>
              <DataTable id="areas" />
              <DataTable id="demands" />
            </div>
          </div>
          <DataTable id="deliveries" isEditable />
        </>
      );
    case "energy":
      return (
        <>
          {!links.some((link) => link.turbine || link.pump) && (
            <p>This scenario has no plants or pumps. Add one under Edit.</p>
          )}
          <div class="columns">
            <Picture id="energy" />
            <DataTable id="plants" />
          </div>
          <DataTable id="energy" />
          <DataTable id="head" />
        </>
      );
    case "reasons":
      return <Reasons />;
    case "outlook":
      return <OutlookView />;
    case "rules":
      return <RulesView />;
    case "yield":
      return <YieldView />;
    case "study":
      return <StudyView />;
    case "tradeoff":
      return <TradeoffView />;
    case "hindcast":
      return <HindcastView />;
    case "sources":
      return <Sources />;
  }
}

function Reasons() {
  const words = headline.value;
  return (
    <>
      <div class="prose">
        {words?.priorities.map(({ name, detail }, index) => (
          <p key={index}>
            <b>
              {index + 1}. {name}.
            </b>{" "}
            {detail}
          </p>
        ))}
        {[words?.objective, ...(words?.reasons ?? [])].map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        {runState.value === "running" && <p>The value of water is worked out when the solver has finished.</p>}
        {words?.baseline && (
          <p>
            {words.baseline} The standard policy serves demands now, stores the rest, and spills when full.{" "}
            <button type="button" class="link" onClick={() => (preferred.value = "baseline")}>
              Show its schedule
            </button>
          </p>
        )}
      </div>
      <DataTable id="priorities" />
      <DataTable id="violations" />
      <div class="columns">
        <DataTable id="binding" />
        <DataTable id="water-value" />
      </div>
    </>
  );
}

function Sources() {
  return (
    <div class="prose">
      <h2>Sources and assumptions</h2>
      <p class="notes">{scenario.value.notes || "This scenario has no notes. Add them under Edit."}</p>
      <h2>The method</h2>
      <p>
        The model and the PSO-CSA algorithm follow Liu, Lu, Zou, Deng, Liu and Yan (2023), "Research on Sustainable
        Scheduling of Cascade Reservoirs Based on Improved Crow Search Algorithm", Water 15(3), 578. The convex solver
        finds the best schedule it can, and proves a bound that no schedule can pass. Everything runs in this browser;
        nothing is sent anywhere.
      </p>
    </div>
  );
}
