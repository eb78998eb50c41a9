/** The main WebAssembly module, whose source is `src/web/engine.rs`. The bundler points this name at Trunk's output. */
declare module "tailrace-engine" {
  type Problem = import("./format.ts").Problem;
  type Progress = import("./format.ts").Progress;
  type Settings = import("./format.ts").Settings;
  type Step = import("./format.ts").Step;

  /** Only the engine looks inside these. */
  export type Answer = { origin: { solver: string; seed: number; evaluations: number } };
  export type Errand = { pieces: unknown[] };
  export type Solved = { readonly pieces: unknown };
  export type Job =
    "standard" | "rules" | { solve: Settings } | { errand: Errand } | { readonly made_by_engine: unknown };
  export type Output = { answer?: Answer; errand?: Solved };

  export type Role = import("./generated.ts").Role;
  export type System = "metric" | "us" | "maf" | "1e4m3" | "1e8m3";
  export type Flows = "usual" | "rates" | "volumes";
  export interface Arrangement {
    system: { family: System; flows: Flows };
    preferred?: Role | null;
    /** The budget of a swarm that is searching. */
    searching?: number;
    /** The only node to show levels, releases and operating tables for. */
    focus?: number | null;
    /** The first period that charts show, and the one after the last. */
    zoom?: [number, number] | null;
  }
  export interface Viewport {
    height: number;
    zoom: number;
    centre: [number, number];
  }
  /** Something that can be asked about. */
  export type Topic = Partial<Record<"node" | "link" | "demand" | "release" | "shortage", number> & { sector: string }>;
  export interface Explanation {
    text: string;
    kind: "node" | "link" | "demand";
    index: number;
  }
  export interface Look {
    width: number;
    ratio: number;
    dark: boolean;
    period?: number;
    viewport?: Viewport;
  }
  export interface Spot {
    kind: "node" | "link" | "demand" | "point" | "plot" | "panel" | "sheet";
    index: number;
    area: [number, number, number, number];
    label: string;
  }
  export type Drawn = [height: number, spots: Spot[]];
  export type Readout = [index: number, title: string, readings: { name: string; value: string; colour: string }[]];
  export type Headline = import("./generated.ts").Headline;
  export interface TablePage {
    title: string;
    note: string;
    rows: number;
    columns: TableColumn[];
  }
  export interface TableColumn {
    title: string;
    unit: string;
    /** The node that it belongs to, in a table that is grouped. */
    group: string;
    topic: Topic | null;
    is_loss: boolean;
    numeric: boolean;
    slot: number | null;
    cells: string[];
  }
  export interface Exhibit {
    story: string[];
    charts: string[];
    tables: string[];
    json: string;
  }
  export interface InflowRecord {
    node: string;
    start: string;
    step: Step;
    unit: string;
    values: (number | null)[];
  }
  export interface Sketch {
    title: string;
    unit: string;
    values: (number | null)[];
    monthly: boolean;
    dates?: [string, Step];
    against?: [string, number[]];
  }
  export interface Unit {
    name: string;
    measure: "volume" | "rate" | "depth" | "level" | "area";
    size: number;
  }

  export default function init(options: {
    module_or_path: WebAssembly.Module;
  }): Promise<{ memory: WebAssembly.Memory }>;
  export function useCatalogue(json: string): void;
  export function check(scenario: string): Problem[];
  export function warnings(scenario: string): Problem[];
  export function formatNeeded(scenario: string): number;
  export function newestFormat(): number;
  export function steps(): { name: Step; noun: string; hours: number }[];
  export function periodStart(start: string, step: Step, period: number): string | undefined;
  export function periodLabel(start: string, step: Step, period: number): string | undefined;
  export function periodMonths(start: string, step: Step, periods: number): Uint8Array;
  export function periodHours(start: string, step: Step, periods: number): Float64Array;
  export function stepsBetween(from: string, to: string, step: Step): number;
  export function startOnStep(start: string, step: Step): string | undefined;
  export function writeOut(
    series: string,
    quantity: "storage" | "total" | "other",
    start: string,
    step: Step,
    periods: number,
  ): Float64Array | undefined;
  export function resample(
    given: { start: string; step: Step; unit: string; stock: boolean; values: (number | null)[] },
    step: Step,
    align: string,
  ): { start: string; values: number[] };
  export function completeSettings(json: string): Settings;
  export function examples(): { name: string; json: string }[];
  export function units(): Unit[];
  export function writeLink(scenario: string, settings: string, view?: string, period?: number): string;
  export function readLink(link: string): {
    scenario: string;
    settings: Settings;
    view: string | null;
    period: number | null;
  };
  export function sketch(canvas: HTMLCanvasElement, sketch: Sketch, look: Look): Drawn;

  export class Run {
    constructor(scenario: string, job: Job);
    advance(milliseconds: number, untilDone: number): Output | null;
    progress(): Progress;
    snapshot(): Answer | null;
    interim(): Output | null;
    offer(): Errand | null;
    accept(solved: Solved): void;
    free(): void;
  }

  export class Dashboard {
    constructor(scenario: string);
    outline(): {
      name: string;
      periods: number;
      decisions: number;
      /** Each one's index and name, in the order of the schematic. */
      nodes: [number, string][];
      /** The node with most live storage. */
      largest: number | null;
      years: number;
      warnings: Problem[];
      has_inflows: boolean;
      rules: number;
    };
    label(period: number): string;
    arrange(arrangement: Arrangement): void;
    observe(records: InflowRecord[]): void;
    why(topic: Topic, period: number): Explanation | null;
    topic(id: string, panel: number): Topic | null;
    put(role: Role, answer: Answer | null): void;
    putResult(result: string): void;
    edit(slot: number, period: number, flow: number): void;
    pin(isPinned: boolean): void;
    inheritPin(other: Dashboard): void;
    headline(): Headline | null;
    solution(role: Role | null): string | undefined;
    table(id: string, first: number, count: number): TablePage | null;
    csv(id: string): string | undefined;
    tables(): string | undefined;
    report(link: string, notes: string): string | undefined;
    title(id: string): string | undefined;
    draw(canvas: HTMLCanvasElement, id: string, look: Look): Drawn | null;
    svg(id: string, width: number, period: number): string | undefined;
    read(id: string, along: number, dark: boolean): Readout | null;
    free(): void;
  }
}

/** The module that has all of that and the analyses too, whose source is `src/web/analyses.rs`. */
declare module "tailrace-analyses" {
  import {
    type Answer,
    Dashboard as BaseDashboard,
    type Exhibit,
    type InflowRecord,
    type Job,
    type Output,
  } from "tailrace-engine";

  export { default, useCatalogue } from "tailrace-engine";
  export class Dashboard extends BaseDashboard {
    collect(name: string, job: number, output: Output): void;
    studyJobs(settings: string, runs: number, ablation: boolean): Job[];
    study(settings: string, ablation: boolean): Exhibit;
    tradeoffJobs(points: number): Job[];
    tradeoff(picked?: number): Exhibit;
    recordFrom(scenario: string): InflowRecord[];
    hindcastJobs(request: string): Job[];
    hindcast(request: string): Exhibit;
    job(json: string): Job;
    operating(name: string): Exhibit;
    frontierAnswer(point: number): Answer | null;
  }
}

/** The module for people's files, whose source is `src/web/files.rs`. */
declare module "tailrace-files" {
  type Step = import("./format.ts").Step;

  export type TableKind = "curve" | "max_by_level" | "tailwater_by_flow" | "capacity_by_head" | "efficiency_by_flow";
  export type Wanted = "series" | "members" | TableKind;

  /** As `Options` in `src/engine/import/options.rs`. */
  export interface Options {
    column?: string;
    add?: string[];
    sheet?: string;
    from_unit?: string;
    from_step?: string;
    from_start?: string;
    step?: Step;
    own_step?: boolean;
    align?: string;
    date_order?: string;
    year?: string;
    year_label?: string;
    times?: string;
    zone?: string;
    decimal?: string;
    separator?: string;
    encoding?: string;
    duplicates?: string;
    missing?: string[];
    header_row?: number;
    range?: string;
    role?: Record<string, string>;
    across?: string;
    fill?: string;
    stock?: boolean;
    trim?: boolean;
  }
  export interface Imported {
    unit: string | null;
    step: Step | null;
    column: string;
    columns: string[];
    sheet: string | null;
    mean: number | null;
    yearly_volume_hm3: number | null;
    /** The unit of what is not water. Its size is to MW, MWh, money for a MWh, or a share of 1. */
    other_unit: { kind: "price" | "power" | "energy" | "share" | "other"; size: number; text: string } | null;
    monthly: boolean;
    /** For values that hold on days of any year, each one's day. */
    seasonal: string[];
    gaps: { from: string; to: string; periods: number }[];
    notes: string[];
    /** The first and the last, if it has dates. */
    dates: string[];
    values: (number | null)[];
  }
  export interface Points {
    axes: { role: string; name: string; unit: string | null }[];
    rows: number[][];
    notes: string[];
  }
  export interface Members {
    names: string[];
    values: number[][];
    dates: string[] | null;
    unit: string | null;
    notes: string[];
  }
  export interface Preview {
    sheets: string[];
    sheet: string | null;
    columns: { letters: string; role: string; is_read: boolean }[];
    rows: { line: number; part: "header" | "data" | "outside"; role: string | null; cells: string[] }[];
  }
  /** What a reader throws when a file can be read in more than one way. */
  export interface Question {
    option: string;
    question: string;
    choices: string[];
  }

  export default function init(options: { module_or_path: URL }): Promise<unknown>;
  export function useCatalogue(json: string): void;
  export function decode(bytes: Uint8Array): string;
  export class Parsed {
    constructor(bytes: Uint8Array, options: Options);
    preview(options: Options, wanted: Wanted, line: number): Preview;
    series(options: Options): Imported;
    members(options: Options): Members;
    points(options: Options, kind: TableKind): Points;
    free(): void;
  }
  export function workbook(tables: string): Uint8Array<ArrayBuffer>;
}
