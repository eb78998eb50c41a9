// Written from the Rust types by src/engine/generated.rs. Do not edit.

/** A cascade, its inflows and demands, and what counts as a good schedule. */
export interface Scenario {
  /** Accepted and ignored. */
  $schema?: string;
  /** The format's number: 2 if any field of format 2 is used, else 1. */
  format: number;
  /** A title. */
  name?: string;
  /** Sources and assumptions. */
  notes?: string;
  /** The horizon. */
  time: Time;
  /** The units of numbers that name none. */
  units?: Units;
  /** Reservoirs, junctions and run-of-river ponds. */
  nodes: Node[];
  /** Every way that water moves. */
  links?: Link[];
  /** Who takes water. */
  demands?: Demand[];
  /** What to optimise. */
  objective?: Objective;
  /** What operators do, by storage. Solvers ignore them. */
  rules?: Rule[];
}

/** The horizon. */
export interface Time {
  /** An ISO date or date-time, with no zone. Months start on the 1st; ten-day periods on the 1st, 11th or 21st. */
  start: string;
  /** The length of a period. */
  step: Step;
  /** How many periods. */
  periods: number;
}

/** The length of a period. */
export type Step = "quarter-hour" | "half-hour" | "hour" | "day" | "week" | "ten-day" | "month";

/** The units of the numbers that name none of their own. */
export interface Units {
  /** For storage, curves, and flows given as a volume per period. */
  water?: string;
  /** For levels, tailwater and head loss. */
  level?: string;
  /** For surface areas. */
  area?: string;
  /** For evaporation. */
  depth?: string;
  /** For a link's flows that are not series, and for the flows in its tables. Default m3/s. */
  flow?: string;
}

/** A reservoir if it has `storage`; otherwise a junction or a run-of-river pond. */
export interface Node {
  /** Unique among nodes. */
  id: string;
  /** Shown in place of the id. */
  name?: string;
  /** Natural inflow. May be negative. */
  inflow?: Series;
  /** Depth lost from the surface. May be negative. */
  evaporation?: Series;
  /** Water lost to the ground. */
  seepage?: Series;
  /** What it can hold. */
  storage?: Storage;
  /** Rows of level, volume and area, interpolated linearly. */
  curve?: number[][];
  /** A constant level, in place of a curve. */
  level?: number;
  /** A constant area, in place of a curve. */
  area?: number;
}

/** A number, one number a period, or an object that adds a unit, a start date or a yearly pattern. */
export type Series = number | number[] | SeriesTable;

/** A series in its long form: exactly one of `values`, `monthly`, `seasonal` and `share_of_runoff`. */
export interface SeriesTable {
  /** The date of the first of `values`, which may then run beyond the horizon at either end. */
  start?: string;
  /** A number, or one number a period. */
  values?: Values;
  /** Twelve values, January first. */
  monthly?: number[];
  /** Rows of a day, as 06-11, and the value from that day of each year. */
  seasonal?: [string, number][];
  /** Whether `seasonal` is linear in time between its days. */
  interpolate?: boolean;
  /** The unit, where it is not the document's. */
  unit?: string;
  /** For a link's `min` or a demand's `minimum`: this share of the mean natural runoff (Eq. 6). */
  share_of_runoff?: number;
  /** The mean runoff in m3/s, in place of the mean over the horizon. */
  mean_runoff?: number;
}

/** The `values` of a series. */
export type Values = number | number[];

/** A reservoir's storage. Limits hold at the end of each period. */
export interface Storage {
  /** At the start of the horizon. */
  initial: number;
  /** The least it may hold. Default 0. */
  min?: Series;
  /** The most it may hold. */
  max: Series;
  /** The least at the end of the horizon. */
  final_min?: number;
  /** The most at the end of the horizon. */
  final_max?: number;
  /** The storage at which the flood pool begins. Water may lie above it, up to `max`, at a cost. */
  flood_pool?: Series;
  /** A volume. A period that ends below it lets nothing out: only losses take the reservoir lower. */
  dead?: number;
  /** The most by which the level may rise in a period, in `units.level`. */
  max_rise?: number;
  /** The most by which the level may fall in a period, in `units.level`. */
  max_fall?: number;
  /** Under `benefit`, the worth of each unit of `units.water` in store at the end of the horizon. */
  final_value?: number;
}

/** A turbine, spillway, canal or pump. */
export interface Link {
  /** Unique among links. */
  id: string;
  /** Shown in place of the id. */
  name?: string;
  /** The node it leaves. */
  from: string;
  /** The node it enters. Absent: the water leaves the system. */
  to?: string;
  /** The least flow. Default 0. */
  min?: Series;
  /** The most flow (Eq. 10). Default unlimited. */
  max?: Series;
  /** The flow above which the river floods. It may be exceeded, at a cost. */
  safe_flow?: Series;
  /** Benefit for each unit of `units.water` that passes. */
  value?: Series;
  /** Makes this link a power plant. */
  turbine?: Turbine;
  /** Makes this link a pump. */
  pump?: Pump;
  /** The hours that water takes to arrive. */
  travel_time?: number;
  /** The flow before the horizon, in `units.flow`. */
  earlier_flow?: number;
  /** What is on its way at the end must be at least this flow, in `units.flow`, for `travel_time` hours. */
  final_flow?: number;
  /** The share, from 0 to below 1, that never arrives. */
  loss?: number;
  /** The most by which the mean flow may rise from one period to the next, in `units.flow`. */
  max_rise?: number;
  /** The most by which the mean flow may fall from one period to the next, in `units.flow`. */
  max_fall?: number;
  /** Rows of level and flow: the outlet's capacity at the mean level of `from`. */
  max_by_level?: number[][];
}

/** A power plant. */
export interface Turbine {
  /** kW for each m3/s and metre of head; at most 9.81. */
  coefficient: number;
  /** Installed power, in MW. */
  capacity: number;
  /** The level below the plant. Absent: the level of `to`. */
  tailwater?: number;
  /** Head lost in the waterways. Default 0. */
  head_loss?: number;
  /** Rows of flow and level, in place of `tailwater`. The flow is that of all gravity links with the same ends. */
  tailwater_by_flow?: number[][];
  /** Rows of head and MW. */
  capacity_by_head?: number[][];
  /** The share of the plant that is in service, from 0 to 1. Default 1. */
  availability?: Series;
  /** Rows of flow and a factor from 0 to 1. */
  efficiency_by_flow?: number[][];
}

/** A pump, which lifts from the level of `from` to the level of `to`. */
export interface Pump {
  /** Above 0, and at most 1. */
  efficiency: number;
  /** The id of the turbine's link that is the same machine. */
  reverses?: string;
}

/** A call on water. */
export interface Demand {
  /** Unique among demands. */
  id: string;
  /** Shown in place of the id. */
  name?: string;
  /** The node it draws from. */
  from: string;
  /** Who it serves. */
  sector: Sector;
  /** A label that groups demands. */
  area?: string;
  /** What it asks for. */
  amount: Series;
  /** A hard floor, cut to `amount`. */
  minimum?: Series;
  /** Multiplies the sector's weight. Default 1. */
  weight?: Series;
  /** Benefit for each unit of `units.water` delivered. */
  value?: Series;
  /** The part that flows back. */
  returns?: Returns;
}

/** Who a demand serves. */
export type Sector = "industry" | "agriculture" | "domestic" | "ecology";

/** A return flow. Fraction 1 is an in-stream flow. */
export interface Returns {
  /** The node it enters. */
  to: string;
  /** From 0 to 1. */
  fraction: number;
}

/** What to optimise. */
export interface Objective {
  /** `balanced` (least), `product` (Eq. 1, least) or `benefit` (most). */
  kind?: ObjectiveKind;
  /** The weights of the goals under `balanced`. */
  weights?: Weights;
  /** The weights of the supply sectors, which sum to 1 (Eq. 5). */
  sector_weights?: SectorWeights;
  /** From 0 to 1: how much worse one deep shortage is than several slight ones. Default 0.5. */
  hedging?: number;
  /** Under `benefit`, the worth of a MWh. Default 0. */
  energy_price?: Series;
  /** Under `benefit`, the cost of each unit of `units.water` above a flood pool or a safe flow, each period. */
  flood_cost?: number;
  /** Goals, most important first. `kind` chooses among the schedules that meet them best. */
  priorities?: Priority[];
}

/** How schedules are scored. */
export type ObjectiveKind = "product" | "balanced" | "benefit";

/** The weights of the goals. Each defaults to 1. */
export interface Weights {
  supply?: number;
  ecology?: number;
  energy?: number;
  flood?: number;
}

/** The weights of the supply sectors. The defaults are 0.3, 0.2 and 0.5. */
export interface SectorWeights {
  industry?: number;
  agriculture?: number;
  domestic?: number;
}

/** A goal: exactly one of `supply`, `storage`, `flow`, `power`, `firm_power` and `peak`. */
export interface Priority {
  /** What results call it. */
  name?: string;
  /** Demands to meet. They share a shortage in equal percentages. */
  supply?: string[];
  /** A reservoir to keep `at_least` or `at_most` at a storage. */
  storage?: string;
  /** A link to keep `at_least` or `at_most` at a flow. */
  flow?: string;
  /** Plants and pumps whose summed net MW should be `at_least` something. */
  power?: string[];
  /** Plants and pumps whose least summed net MW of any period should be highest. */
  firm_power?: string[];
  /** A link whose highest flow should be lowest. */
  peak?: string;
  /** The target to stay above. */
  at_least?: Series;
  /** The target to stay below. */
  at_most?: Series;
}

/** A rule curve, a dispatch chart or a table of shortage tiers. */
export interface Rule {
  /** A title. */
  name?: string;
  /** The ids of the reservoirs whose summed storage, as a period starts, picks the zone. */
  reservoirs: string[];
  /** From the fullest to the emptiest. */
  zones: Zone[];
}

/** What to do while the storage is in one range. */
export interface Zone {
  /** A title. */
  name?: string;
  /** The storage at which it begins. The last zone has none. */
  above?: Series;
  /** By demand, the share of its amount that is served. Default 1. */
  supply?: Record<string, number>;
  /** By plant, the MW to make if the water is there. */
  power?: Record<string, Series>;
  /** By link, the flow to let out if the water is there. */
  release?: Record<string, Series>;
}

/** How to solve. Every field has a default; links leave out those that keep it, so a default never changes. */
export interface Settings {
  /** Which solver. */
  solver: SolverName;
  /** Below 2^53. Absent: drawn from the system. */
  seed: number | null;
  /** The budget of a swarm. Default 25,000. */
  evaluations: number;
  /** Crows, particles or individuals. Default 50. */
  population: number;
  /** For every swarm. Default `releases`. */
  genes?: Genes;
  /** The chance that a crow knows it is followed (phi). Default 0.1. */
  awareness: number;
  /** A crow's first flight length (psi). Default 2. */
  flight_length: number;
  /** The pull on the flight length (beta, Eq. 16). Default 0.5. */
  learning_factor: number;
  /** The shape of the spiral (b, Eq. 18). Default 1. */
  spiral_constant: number;
  /** The contraction of memory (mu, Eq. 21). Default 0.5. */
  contraction: number;
  /** PSO-CSA's first strategy (Eq. 16). Default on. */
  variable_flight: boolean;
  /** PSO-CSA's second strategy (Eqs. 17-19). Default on. */
  spiral: boolean;
  /** PSO-CSA's third strategy (Eqs. 20, 21). Default on. */
  memory_contraction: boolean;
  /** For both crow searches. Default `clip`. */
  bounds: Bounds;
  /** PSO's constriction factor. Default 0.7298. */
  constriction: number;
  /** PSO's pull toward each of the two best positions. Default 2.05. */
  acceleration: number;
  /** GA's chance of crossover. Default 0.9. */
  crossover: number;
  /** GA's mean number of mutated genes in a child. Default 1. */
  mutations: number;
  /** Multiplies the work spent on the bound. 0 gives no bound beyond the first relaxation. Default 1. */
  bound_effort: number;
}

/** A way to find a schedule. */
export type SolverName = "convex" | "pso-csa" | "csa" | "pso" | "ga";

/** What a swarm's genes stand for. */
export type Genes = "releases" | "storage";

/** What a crow does with a move that leaves the unit cube. */
export type Bounds = "clip" | "reject";

/** How far a solver has come. */
export interface Progress {
  /** From 0 to 1. For the convex solver it is an estimate. */
  done: number;
  /** A swarm's evaluations so far. */
  evaluations: number;
  /** The best feasible schedule's value. */
  value: number | null;
  /** The best bound. */
  bound: number | null;
  /** What it is doing. */
  stage: Stage;
}

/** What a solver is doing. */
export type Stage = "searching" | "proving";

/** A result, as `--json` prints it. `docs/results.md` describes each field. */
export interface Result {
  format: number;
  status: Status;
  solver: string;
  seed: number;
  evaluations: number;
  objective: Score;
  summary: Summary;
  proven_impossible: boolean;
  reasons: string[];
  warnings: string[];
  priorities: GoalResult[];
  dates: string[];
  storage: Record<string, number[]>;
  level: Record<string, number[]>;
  flow: Record<string, number[]>;
  delivered: Record<string, number[]>;
  energy: Record<string, number[]>;
  head: Record<string, number[]>;
  in_transit: Record<string, number>;
  violations: Violation[];
  reliability: Record<string, Reliability>;
  water_value: Record<string, number[]> | null;
  binding: Binding[] | null;
}

/** What is known of a schedule. */
export type Status = "optimal" | "feasible" | "infeasible";

/** The objective's value, and how near the best it is proven to be. */
export interface Score {
  value: number | null;
  bound: number | null;
  gap: number | null;
  kind: ObjectiveKind;
  /** The `balanced` value, whatever the kind. */
  balanced: number;
}

/** What a schedule comes to, in the terms people ask about first. */
export interface Summary {
  /** Net energy. */
  energy_mwh: number;
  /** Delivered over demanded, for industry, farms and homes together. Absent where they ask for nothing. */
  supply_met: number | null;
  /** The same for ecology. */
  ecology_met: number | null;
  /** The same for industry, agriculture, domestic and ecology, in that order. */
  sectors_met: (number | null)[];
  /** hm3 above flood pools and safe flows, summed over periods. Absent where the scenario has neither. */
  flooded: number | null;
}

/** A priority in a result. */
export interface GoalResult {
  /** Its name, or else what it asks in a few words. */
  name: string;
  /** Less is better, but for a firm power. */
  score: number;
  /** A score that no schedule betters without scoring worse on a priority before it. */
  bound: number | null;
  /** The periods in which it is missed, from 0. */
  periods_missed: number[];
  /** What keeps it from scoring better, in a sentence. */
  cause: string | null;
}

/** One limit missed in one period. */
export interface Violation {
  /** Node, link or demand. */
  kind: PartKind;
  /** Its id. */
  id: string;
  /** Counted from 0. */
  period: number;
  /** The limit. */
  limit: string;
  /** By how much, in hm3; always positive. */
  amount: number;
  /** The limit's value, in hm3. */
  required: number;
  /** What the schedule has instead, in hm3. */
  actual: number;
}

/** The kind of thing that a limit belongs to. */
export type PartKind = "node" | "link" | "demand";

/** Measures of service. Periods with no demand count as met. */
export interface Reliability {
  /** The share of periods in which the demand is met in full. */
  time: number;
  /** Delivered over demanded; 1 where nothing is demanded. */
  volume: number;
  /** Runs of failure over failed periods: the inverse of a failure's mean length. Absent without failure. */
  resilience: number | null;
  /** The mean, over runs of failure, of each run's worst deficit in hm3. Absent without failure. */
  vulnerability: number | null;
}

/** A limit that holds the objective back. */
export interface Binding {
  /** Node, link or demand. */
  kind: PartKind;
  /** Its id. */
  id: string;
  /** The limit. */
  limit: string;
  /** The periods in which it binds. */
  periods: number[];
  /** How much the objective would improve for each hm3 by which the limit were eased in all those periods. */
  worth: number;
}

/** The words at the top of the page. */
export interface Headline {
  role: Role;
  status: Status;
  maker: string;
  figures: Figure[];
  story: string[];
  objective: string;
  /** Whether the gap is so wide that more work on the bound is worth offering. */
  is_gap_wide: boolean;
  /** What is allowed, but probably not meant. */
  warnings: Problem[];
  /** How each priority fares. */
  priorities: GoalLine[];
  /** The limits that bind. */
  reasons: string[];
  /** Against the standard policy. */
  baseline: string | null;
  /** Against the pinned result, and against the solver's if this one was chosen. */
  comparisons: string[];
}

/** The part that a schedule plays. */
export type Role = "search" | "proof" | "baseline" | "chosen";

/** A headline figure. */
export interface Figure {
  /** What it is. */
  label: string;
  /** The figure, with its unit. */
  value: string;
}

/** One fault in an input. */
export interface Problem {
  /** Where it is, such as `nodes[0].storage.max`. Empty for the input as a whole. */
  path: string;
  /** The name of the node, link or demand that the path lies in. */
  name: string | null;
  /** What is wrong, and how to mend it. */
  message: string;
}

/** A priority beside the headline. */
export interface GoalLine {
  /** Its name. */
  name: string;
  /** Whether it is missed in any period. */
  is_missed: boolean;
  /** How it fares, in a word or a figure. */
  brief: string;
  /** When it is missed and why, in sentences. */
  detail: string;
}
