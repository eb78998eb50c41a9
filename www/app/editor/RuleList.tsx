/** The operating rules: each one's reservoirs, its zones, and what each zone orders. */

import type { Part, Rule, Zone } from "../../shared/format.ts";
import { t } from "../language.ts";
import type { Path } from "../scenario/paths.ts";
import { addZone, curveOf, newRule, removeZone, setReservoirs, setRules } from "../scenario/rules.ts";
import { rulesOf } from "../scenario/series.ts";
import { displayUnit, scaled } from "../scenario/units.ts";
import { edit, scenario } from "../state/document.ts";
import { system } from "../state/view.ts";
import { Options, Tick } from "../views/controls.tsx";
import { choicesOf, faultsAt, NumberAt, set, TextAt } from "./fields.tsx";
import { RuleCurves } from "./RuleCurves.tsx";
import { SeriesField } from "./SeriesField.tsx";

type Order = "supply" | "power" | "release";

function ZoneForm({ rule, zone, path, onRemove }: { rule: Rule; zone: Zone; path: Path; onRemove(): void }) {
  const { links = [], demands = [] } = scenario.value;
  const parts: Record<Order, Part[]> = { supply: demands, power: links.filter((link) => link.turbine), release: links };
  const verbs: Record<Order, string> = { supply: t("Serve"), power: t("Make at"), release: t("Let through") };
  const title = (order: Order, id: string) => `${verbs[order]} ${choicesOf(parts[order])[id] ?? id}`;
  const unused = (Object.keys(parts) as Order[]).flatMap((order) =>
    parts[order]
      .filter(({ id }) => zone[order]?.[id] === undefined)
      .map(({ id }) => [`${order} ${id}`, title(order, id)]),
  );
  const add = (select: HTMLSelectElement) => {
    const [order, id] = [select.value.split(" ", 1)[0] as Order, select.value.replace(/^\S+ /, "")];
    const first = { supply: 0.8, power: 0, release: { values: 0, unit: displayUnit(system.value, "flow") } };
    if (order) set([...path, order, id], first[order]);
    select.value = "";
  };
  const number = (path.at(-1) as number) + 1;
  return (
    <fieldset class="zone">
      <legend>{zone.name || t("Zone {number}", { number })}</legend>
      <TextAt path={[...path, "name"]} label={t("Name of zone {number}", { number })} />
      {number < rule.zones.length || zone.above !== undefined ? (
        <SeriesField
          path={[...path, "above"]}
          quantity="storage"
          curve={curveOf(scenario.value, rule)}
          label={t("Zone {number} reaches down to", { number })}
          help={t("As a period starts.")}
        />
      ) : (
        <p class="note">{t("The last zone reaches down to empty.")}</p>
      )}
      <div class="fields">
        {Object.keys(zone.supply ?? {}).map((id) => (
          <NumberAt
            key={id}
            path={[...path, "supply", id]}
            label={title("supply", id)}
            lens={scaled("%", 100)}
            blank="100"
          />
        ))}
      </div>
      {(["power", "release"] as const).flatMap((order) =>
        Object.keys(zone[order] ?? {}).map((id) => (
          <SeriesField
            key={`${order} ${id}`}
            path={[...path, order, id]}
            quantity={order === "power" ? "plain" : "flow"}
            unit="MW"
            label={title(order, id)}
            blank={t("None")}
            help={t("If the water is there.")}
          />
        )),
      )}
      <div class="group">
        <select
          aria-label={t("Add an order to zone {number}", { number })}
          onChange={(event) => add(event.currentTarget)}
        >
          <Options of={{ "": t("Add a cut, an output or a release…"), ...Object.fromEntries(unused) }} />
        </select>
        <button type="button" disabled={rule.zones.length < 2} onClick={onRemove}>
          {t("Remove zone {number}", { number })}
        </button>
      </div>
    </fieldset>
  );
}

function RuleForm({ rule, index }: { rule: Rule; index: number }) {
  const names = choicesOf(scenario.value.nodes.filter((node) => node.storage));
  const change = (action: (own: Rule, draft: typeof scenario.value) => void) =>
    edit((draft) => action(rulesOf(draft)[index] as Rule, draft));
  const toggle = (id: string, isIn: boolean) =>
    change((own, draft) =>
      setReservoirs(draft, own, isIn ? [...own.reservoirs, id] : own.reservoirs.filter((other) => other !== id)),
    );
  const remove = () =>
    change((own, draft) =>
      setRules(
        draft,
        rulesOf(draft).filter((other) => other !== own),
      ),
    );
  return (
    <section aria-label={t("Rule {number}", { number: index + 1 })}>
      <div class="caption">
        <h3>{rule.name || t("Rule {number}", { number: index + 1 })}</h3>
        <button type="button" onClick={remove}>
          {t("Remove this rule")}
        </button>
      </div>
      <TextAt path={["rules", index, "name"]} label={t("Name of the rule")} />
      <fieldset>
        <legend>{t("It reads the summed storage of")}</legend>
        {[...new Set([...Object.keys(names), ...rule.reservoirs])].map((id) => (
          <Tick
            key={id}
            label={names[id] ?? id}
            checked={rule.reservoirs.includes(id)}
            onChange={(isIn) => toggle(id, isIn)}
          />
        ))}
        <small class="error">{faultsAt(["rules", index, "reservoirs"])}</small>
      </fieldset>
      <RuleCurves rule={rule} index={index} />
      {rule.zones.map((zone, place) => (
        <ZoneForm
          key={place}
          rule={rule}
          zone={zone}
          path={["rules", index, "zones", place]}
          onRemove={() => change((own) => removeZone(own, place))}
        />
      ))}
      <button type="button" onClick={() => change((own, draft) => addZone(draft, own))}>
        {t("Add a zone")}
      </button>
    </section>
  );
}

export function RuleList() {
  return (
    <>
      <p class="note">
        {t(
          "A rule parts the storage into zones, and says what to do in each. All else is the standard policy: serve demands, store the rest, and spill when full. Solvers ignore rules.",
        )}
      </p>
      {rulesOf(scenario.value).map((rule, index) => (
        <RuleForm key={index} rule={rule} index={index} />
      ))}
      <div class="group">
        <button
          type="button"
          disabled={!scenario.value.nodes.some((node) => node.storage)}
          onClick={() => edit((draft) => setRules(draft, [...rulesOf(draft), newRule(draft)]))}
        >
          {t("Add a rule")}
        </button>
      </div>
    </>
  );
}
