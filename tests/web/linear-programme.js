// A linear scenario of format 2 as a programme for HiGHS, written from the format's equations alone.
// Water is counted as the m3/s that would carry it in one period, so that short steps do not make tiny numbers.
import { STEP_HOURS } from "./linear-networks.js";

// A sum is a list of [factor, variable]. The variable `one` is fixed at 1.
const constant = (value) => [[value, "one"]];
const times = (factor, sum) => sum.map(([inner, variable]) => [factor * inner, variable]);
const variable = (...name) => [[1, name.join("_")]];
const at = (series, t, usual = 0) => (Array.isArray(series) ? series[t] : (series ?? usual));
const overlap = ([a, b], [c, d]) => Math.max(0, Math.min(b, d) - Math.max(a, c));

function written(sum) {
  const factors = new Map([["one", 0]]);
  for (const [factor, name] of sum) factors.set(name, (factors.get(name) ?? 0) + factor);
  return [...factors].map(([name, factor]) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${name}`).join("\n ");
}

export class Programme {
  #rows = [];
  #bounds = ["one = 1"];
  #binaries = [];

  /** `stages` has each goal and then the objective: its `value`, a sum, and its `sense`, 1 where less is better. */
  constructor(scenario) {
    this.scenario = scenario;
    this.hours = STEP_HOURS[scenario.time.step];
    this.hm3 = this.hours * 0.0036;
    this.periods = [...Array(scenario.time.periods).keys()];
    for (const link of scenario.links) this.#addLink(link);
    for (const node of scenario.nodes) this.#addNode(node);
    for (const { id, amount } of scenario.demands)
      for (const t of this.periods) this.#bounded([id, t], 0, at(amount, t) / this.hm3);
    const goals = scenario.objective.priorities.map((goal, index) => this.#goal(goal, `goal${index}`));
    this.stages = [...goals, { sense: -1, value: this.#benefit() }];
  }

  /** The programme of the stage that follows some scores, among schedules that are no worse than them. */
  after(scores) {
    const held = scores.map((score, index) => {
      const { sense, value } = this.stages[index];
      return `${written(value)} ${sense > 0 ? "<=" : ">="} ${score}`;
    });
    const { sense, value } = this.stages[scores.length];
    return [
      [sense > 0 ? "Minimize" : "Maximize", `value: ${written(value)}`],
      ["Subject To", ...this.#rows, ...held],
      ["Bounds", ...this.#bounds],
      ["Binary", ...this.#binaries, "End"],
    ]
      .flat()
      .join("\n");
  }

  #bounded(name, low, high = 1e30) {
    this.#bounds.push(`${low} <= ${name.join("_")} <= ${high}`);
    return variable(...name);
  }

  #require(left, relation, right) {
    this.#rows.push(`${written([...left, ...times(-1, right)])} ${relation} 0`);
  }

  #find(parts, id) {
    return this.scenario[parts].find((part) => part.id === id);
  }

  /** What reaches a link's end, before loss, within a span counted in periods. */
  #due({ id, travel_time = 0, earlier_flow = 0 }, span) {
    const left = span.map((moment) => moment - travel_time / this.hours);
    const sent = this.periods.flatMap((t) => times(overlap(left, [t, t + 1]), variable(id, t)));
    return [...constant(earlier_flow * overlap(left, [-Infinity, 0])), ...sent];
  }

  #addLink(link) {
    const { id, min, max, max_rise, max_fall, earlier_flow, final_flow, travel_time, turbine, pump } = link;
    for (const t of this.periods) {
      const flow = this.#bounded([id, t], at(min, t) / this.hm3, at(max, t, 1e30) / this.hm3);
      if (t > 0 || earlier_flow !== undefined) {
        const before = t > 0 ? variable(id, t - 1) : constant(earlier_flow);
        if (max_rise !== undefined) this.#require(flow, "<=", [...before, ...constant(max_rise)]);
        if (max_fall !== undefined) this.#require(flow, ">=", [...before, ...constant(-max_fall)]);
      }
      if (turbine) this.#addTurbine(link, t);
      if (pump?.reverses) {
        const share = (part) => times(this.hm3 / at(part.max, t), variable(part.id, t));
        this.#require([...share(link), ...share(this.#find("links", pump.reverses))], "<=", constant(1));
      }
    }
    if (final_flow !== undefined) {
      const inTransit = this.#due(link, [this.periods.length, Infinity]);
      this.#require(inTransit, ">=", constant((final_flow * travel_time) / this.hours));
    }
  }

  /** With `efficiency_by_flow`, the plant shares the period among the table's rows and rest. */
  #addTurbine({ id, from, turbine }, t) {
    let effective = variable(id, t);
    if (turbine.efficiency_by_flow) {
      const overRows = (factor) =>
        turbine.efficiency_by_flow.flatMap((row, index) => times(factor(row), variable("share", id, t, index)));
      const [time, water] = [overRows(() => 1), overRows(([flow]) => flow)];
      this.#require(time, "<=", constant(1));
      this.#require(water, "<=", variable(id, t));
      effective = overRows(([flow, factor]) => flow * factor);
    }
    const power = this.#bounded(["power", id, t], 0, at(turbine.availability, t, 1) * turbine.capacity);
    const head = this.#find("nodes", from).level - turbine.tailwater;
    this.#require(power, "<=", times((turbine.coefficient * head) / 1_000, effective));
  }

  /** In MW. */
  #power({ id, from, to, turbine, pump }, t) {
    if (!pump) return turbine ? variable("power", id, t) : [];
    const lift = this.#find("nodes", to).level - this.#find("nodes", from).level;
    return times((-9.81 * lift) / pump.efficiency / 1_000, variable(id, t));
  }

  #addNode({ id, inflow, storage = {} }) {
    const { links, demands } = this.scenario;
    for (const t of this.periods) {
      const least = t + 1 === this.periods.length ? at(storage.final_min) : 0;
      const end = this.#bounded([id, t], least / this.hm3, at(storage.max, t) / this.hm3);
      const start = t > 0 ? variable(id, t - 1) : constant(at(storage.initial) / this.hm3);
      const arriving = links
        .filter((link) => link.to === id)
        .flatMap((link) => times(1 - at(link.loss), this.#due(link, [t, t + 1])));
      const returning = demands
        .filter((demand) => demand.returns?.to === id)
        .flatMap((demand) => times(demand.returns.fraction, variable(demand.id, t)));
      const out = [...links, ...demands].filter((part) => part.from === id).flatMap((part) => variable(part.id, t));
      const present = [...start, ...constant(at(inflow, t) / this.hm3), ...arriving, ...returning];
      this.#require([...end, ...out], "=", present);
      if (storage.dead === undefined) continue;
      this.#binaries.push(`open_${id}_${t}`);
      // No node of these networks can let out twenty times its volume in a period.
      this.#require(out, "<=", times((20 * at(storage.max, t)) / this.hm3, variable("open", id, t)));
      this.#require(end, ">=", times(storage.dead / this.hm3, variable("open", id, t)));
    }
  }

  #goal(goal, name) {
    const { periods } = this;
    if (goal.supply) {
      const demands = goal.supply.map((id) => this.#find("demands", id));
      const asked = demands.flatMap((demand) => demand.amount).reduce((sum, amount) => sum + amount) / this.hm3;
      const delivered = goal.supply.flatMap((id) => periods.flatMap((t) => variable(id, t)));
      return { sense: 1, value: [...constant(1), ...times(-1 / asked, delivered)] };
    }
    const machines = (goal.power ?? goal.firm_power)?.map((id) => this.#find("links", id));
    const actual = (t) =>
      machines?.flatMap((link) => this.#power(link, t)) ?? variable(goal.storage ?? goal.flow ?? goal.peak, t);
    if (goal.firm_power ?? goal.peak) {
      const extreme = this.#bounded([name], -1e30);
      for (const t of periods) this.#require(extreme, goal.peak ? ">=" : "<=", actual(t));
      return { sense: goal.peak ? 1 : -1, value: extreme };
    }
    const targets = (goal.at_least ?? goal.at_most).map((target) => (goal.power ? target : target / this.hm3));
    for (const t of periods)
      this.#require(variable(name, t), ">=", times(goal.at_least ? -1 : 1, [...actual(t), ...constant(-targets[t])]));
    const misses = periods.flatMap((t) => variable(name, t));
    return { sense: 1, value: times(1 / Math.max(...targets) / periods.length, misses) };
  }

  #benefit() {
    const { nodes, links, demands, objective } = this.scenario;
    const earned = (t) => [
      ...[...links, ...demands].flatMap(({ id, value }) => times(at(value, t) * this.hm3, variable(id, t))),
      ...links.flatMap((link) => times(at(objective.energy_price, t) * this.hours, this.#power(link, t))),
    ];
    const left = ({ id, storage }) => times(at(storage?.final_value) * this.hm3, variable(id, this.periods.at(-1)));
    return [...this.periods.flatMap(earned), ...nodes.flatMap(left)];
  }
}
