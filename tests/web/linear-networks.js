// Seeded random scenarios that are linear programmes: constant levels, and no hedging.

export function dice(seed) {
  let state = seed * 2_654_435_761 + 1;
  return (low = 0, high = 1) => {
    state = (state * 48_271) % 2_147_483_647;
    return low + ((high - low) * state) / 2_147_483_647;
  };
}

export const STEP_HOURS = { week: 168, day: 24, hour: 1, "half-hour": 0.5, "quarter-hour": 0.25 };

/** Format 2's linear restrictions, and up to four goals. Some are infeasible. `dead` storage makes it a MILP. */
export function restrictedNetwork(seed, { dead = false } = {}) {
  const roll = dice(seed);
  const pick = (list) => list[Math.floor(roll(0, list.length))];
  const maybe = (chance, value) => (roll() < chance ? value : undefined);
  const [count, periods, step] = [Math.floor(roll(1, 5)), Math.floor(roll(2, 10)), pick(Object.keys(STEP_HOURS))];
  const series = (low, high) => Array.from({ length: periods }, () => roll(low, high));
  // A flow in m3/s, the hm3 that it carries in a period, and about the MW that it makes between two nodes.
  const flow = 10 ** roll(2, 3.5);
  const [size, megawatts] = [flow * STEP_HOURS[step] * 0.0036, 0.4 * flow];
  const [nodes, links, demands] = [[], [], []];

  function reach(id, from, to) {
    const longest = pick([1, 3, 1.5 * periods]);
    const travel_time = to && maybe(0.4, STEP_HOURS[step] * pick([1, roll(0.05, longest), roll(0.05, longest)]));
    const [max_rise, max_fall] = [maybe(0.2, roll(0.02, 0.3) * flow), maybe(0.2, roll(0.02, 0.3) * flow)];
    const earlier_flow = (travel_time ?? max_rise ?? max_fall) && maybe(0.7, roll(0, 0.15) * flow);
    const [final_flow, loss] = [travel_time && maybe(0.5, roll(0, 0.1) * flow), to && maybe(0.25, roll(0, 0.4))];
    return { id, from, to, travel_time, max_rise, max_fall, earlier_flow, final_flow, loss };
  }

  for (let n = 0; n < count; n++) {
    const [from, initial] = [`n${n}`, roll(0.15, 0.7) * size];
    const below = () => (n + 1 < count ? `n${Math.floor(roll(n + 1, count))}` : undefined);
    const storage = maybe(n === 0 ? 1 : 0.7, {
      initial,
      max: series(0.7 * size, size),
      final_min: maybe(0.4, roll(0.5, 1.6) * initial),
      final_value: maybe(0.5, roll(0, 9_000)),
      dead: dead ? roll(0.15, 0.55) * size : undefined,
    });
    nodes.push({ id: from, level: 50 * (count - n), inflow: series(0, 0.3 * size), storage });
    links.push({ ...reach(`s${n}`, from, below()), min: maybe(0.15, 0.03 * size) });
    const turbine = {
      coefficient: 8.5,
      capacity: roll(0.1, 0.6) * megawatts,
      tailwater: 50 * (count - n - 1),
      availability: maybe(
        0.4,
        series(-0.3, 1.5).map((share) => Math.min(1, Math.max(0, share))),
      ),
      efficiency_by_flow: maybe(
        0.4,
        [0.05, 0.15, 0.3, 0.45].map((share) => [share * flow, roll(0.5, 1)]),
      ),
    };
    const plant = { ...reach(`t${n}`, from, below()), max: series(0.2 * size, 0.6 * size), turbine };
    links.push({ ...plant, value: series(-900, 900) });
    if (plant.to && roll() < 0.5) {
      const pump = { efficiency: 0.8, reverses: maybe(0.7, plant.id) };
      links.push({ id: `p${n}`, from: plant.to, to: from, max: 0.2 * size, pump });
    }
    const to = below();
    const returns = to && maybe(0.5, { to, fraction: roll() });
    demands.push({
      id: `d${n}`,
      from,
      sector: "industry",
      amount: series(0, 0.3 * size),
      value: roll(0, 9_000),
      returns,
    });
  }

  function someOf(parts) {
    const kept = pick(parts);
    return parts.filter((part) => part === kept || roll() < 0.6).map((part) => part.id);
  }
  const side = () => pick(["at_least", "at_most"]);
  const machines = links.filter((link) => link.turbine ?? link.pump);
  const goals = [
    () => ({ supply: someOf(demands) }),
    () => ({ storage: pick(nodes.filter((node) => node.storage)).id, [side()]: series(0.2 * size, 0.8 * size) }),
    () => ({ flow: pick(links).id, [side()]: series(0, 0.3 * size) }),
    () => ({ power: someOf(machines), at_least: series(0, 0.4 * megawatts) }),
    () => ({ firm_power: someOf(machines) }),
    () => ({ peak: pick(links).id }),
  ];
  const priorities = Array.from({ length: Math.floor(roll(0, 5)) }, () => pick(goals)());
  const objective = { kind: "benefit", energy_price: series(0, 60), hedging: 0, priorities };
  return { format: 2, time: { start: "2001-01-01T00:00", step, periods }, nodes, links, demands, objective };
}
