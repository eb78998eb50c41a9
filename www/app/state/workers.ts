/** The page's two pools: one for the schedule, and one for the analyses. */
import init from "tailrace-engine";
import { Pool } from "../../shared/pool.ts";
import { compileEngine, webWorkers } from "../../shared/web-workers.ts";

/** `?workers=N` sets the analyses' pool; otherwise it has one a core, up to this. */
const MOST_WORKERS = 8;

export const pools = {} as { schedule: Pool; analyses: Pool };

export async function loadEngine(): Promise<void> {
  const module = await compileEngine();
  await init({ module_or_path: module });
  const asked = Math.floor(Number(new URLSearchParams(location.search).get("workers")));
  pools.schedule = new Pool(webWorkers(module), 2);
  pools.analyses = new Pool(
    webWorkers(module),
    Math.min(asked > 0 ? asked : navigator.hardwareConcurrency || 2, MOST_WORKERS),
  );
}
