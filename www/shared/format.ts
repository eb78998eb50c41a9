/** The scenario and result formats. `docs/format.md` and `docs/results.md` describe each field. */
export type {
  Demand,
  GoalResult,
  Link,
  Node,
  Priority,
  Problem,
  Progress,
  Result,
  Rule,
  Scenario,
  Sector,
  Series,
  SeriesTable,
  Settings,
  SolverName,
  Step,
  Zone,
} from "./generated.ts";

/** What nodes, links and demands share. */
export interface Part {
  id: string;
  name?: string;
}
