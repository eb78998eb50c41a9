// Runs the benchmarks named on the command line, or all of them.
import { stage } from "../tests/web/support.js";
import { basins, gaps } from "./basins.js";
import { daily, firstView, longTasks, memory, study } from "./browser.js";
import { nearMiss, restricted } from "./cases.js";
import { encodings } from "./encodings.js";
import { limits, scaling, vectors } from "./growth.js";
import { millionRows } from "./import.js";
import { derivedRules, operating } from "./operating.js";
import { ipopt, pywr, swarms } from "./peers.js";

const opened = await stage();

async function pymoo() {
  const { page, leave } = await opened.visitor();
  await page.goto(`${opened.site.url}?embed&autorun=false`);
  await swarms(page);
  await leave();
}

const all = {
  firstView,
  longTasks,
  gaps,
  basins,
  encodings,
  restricted,
  nearMiss,
  operating,
  derivedRules,
  pymoo,
  ipopt,
  pywr,
  vectors,
  scaling,
  study,
  memory,
  daily,
  limits,
  millionRows,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);
try {
  for (const name of names) {
    if (!all[name]) throw new Error(`There is no benchmark "${name}". There are: ${Object.keys(all).join(", ")}.`);
    console.log(`\n${name}: median (least to most)`);
    await all[name](opened);
  }
} finally {
  await opened.close();
}
