/** The page's modules and their pools: one for the schedule, and one for the analyses, which is fetched when first needed. */

import initAnalyses, { useCatalogue as useInAnalyses } from "tailrace-analyses";
import init, { useCatalogue } from "tailrace-engine";
import { Pool } from "../../shared/pool.ts";
import { compileEngine, engineWorker, webWorkers } from "../../shared/web-workers.ts";
import { catalogueJson } from "../../shared/words.ts";
import { loadLaterSentences, t } from "../language.ts";
import { query } from "../place.ts";

const MOST_WORKERS = 8;
const askedFor = Math.floor(Number(query.get("workers")));
/** The cores that the page uses: `?workers=N`, or else all of them, up to the most. */
export const WORKERS = Math.min(askedFor > 0 ? askedFor : navigator.hardwareConcurrency || 2, MOST_WORKERS);

export const pools = {} as { schedule: Pool; analyses?: Pool };

export async function loadEngine(): Promise<void> {
  const module = await compileEngine();
  await init({ module_or_path: module });
  useCatalogue(catalogueJson());
  pools.schedule = new Pool(webWorkers(module, engineWorker), 2);
}

let loading: Promise<Pool> | undefined;

async function startAnalyses(): Promise<Pool> {
  const address = new URL("./analyses_bg.wasm", import.meta.url);
  const [module] = await Promise.all([compileEngine(address), loadLaterSentences()]);
  await initAnalyses({ module_or_path: module });
  useInAnalyses(catalogueJson());
  const start = () => new Worker(new URL("./analyses-worker.js", import.meta.url), { type: "module" });
  pools.analyses = new Pool(webWorkers(module, start), WORKERS);
  return pools.analyses;
}

/** A failed fetch is tried again at the next call. */
export function loadAnalyses(): Promise<Pool> {
  loading ??= startAnalyses().catch(() => {
    loading = undefined;
    throw new Error(
      t("The part of Tailrace that answers this could not be loaded. Check the connection, or reload the page."),
    );
  });
  return loading;
}
