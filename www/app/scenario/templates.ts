/** Where a new scenario starts. */
import type { Scenario } from "../../shared/format.ts";

const NOTES = "Every figure here is an assumed placeholder. Replace them with your own.";

function empty(): Scenario {
  return {
    format: 1,
    name: "My river",
    time: { start: `${new Date().getFullYear()}-01-01`, step: "month", periods: 12 },
    nodes: [],
    links: [],
    demands: [],
  };
}

function oneReservoir(): Scenario {
  return {
    ...empty(),
    name: "My reservoir",
    notes: NOTES,
    nodes: [
      {
        id: "upper",
        name: "Reservoir",
        inflow: { monthly: [28, 34, 40, 32, 20, 11, 6, 4, 5, 9, 16, 23], unit: "m3/s" },
        storage: { initial: 180, min: 40, max: 300, final_min: 180 },
        curve: [
          [300, 0, 1],
          [325, 100, 7],
          [345, 300, 13],
        ],
      },
    ],
    links: [
      {
        id: "plant",
        name: "Power plant",
        from: "upper",
        max: { values: 45, unit: "m3/s" },
        turbine: { coefficient: 8.5, capacity: 22, tailwater: 285 },
      },
      { id: "spillway", name: "Spillway", from: "upper" },
    ],
    demands: [
      { id: "town", name: "Town", from: "upper", sector: "domestic", amount: { values: 2, unit: "m3/s" } },
      {
        id: "farms",
        name: "Irrigation",
        from: "upper",
        sector: "agriculture",
        amount: { monthly: [0, 0, 2, 6, 12, 18, 20, 16, 8, 2, 0, 0], unit: "m3/s" },
      },
      { id: "river", name: "River flow", from: "upper", sector: "ecology", amount: { values: 3, unit: "m3/s" } },
    ],
  };
}

function twoInSeries(): Scenario {
  const { nodes, links = [], demands = [], ...rest } = oneReservoir();
  const lower = {
    id: "lower",
    name: "Lower reservoir",
    inflow: { monthly: [5, 6, 7, 6, 4, 2, 1, 1, 1, 2, 3, 4], unit: "m3/s" },
    storage: { initial: 40, min: 15, max: 70, final_min: 40 },
    curve: [
      [255, 0, 1],
      [280, 70, 5],
    ],
  };
  return {
    ...rest,
    name: "My cascade",
    nodes: [...nodes.map((node) => ({ ...node, name: "Upper reservoir" })), lower],
    links: [
      ...links.map((link) => ({ ...link, name: `Upper ${link.id}`, to: "lower" })),
      {
        id: "lower-plant",
        name: "Lower plant",
        from: "lower",
        max: { values: 50, unit: "m3/s" },
        turbine: { coefficient: 8.5, capacity: 16, tailwater: 240 },
      },
      { id: "lower-spillway", name: "Lower spillway", from: "lower" },
    ],
    demands: demands.map((demand) => (demand.id === "town" ? demand : { ...demand, from: "lower" })),
  };
}

export const TEMPLATES: Record<string, () => Scenario> = {
  "One reservoir": oneReservoir,
  "Two in series": twoInSeries,
  Empty: empty,
};
