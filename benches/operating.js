// Learning a policy and making an outlook on the page, and the four swarms deriving rules.
import { serveFolder } from "../scripts/static-server.js";
import { button, nativeJson, paste, reaches } from "../tests/web/support.js";
import { longRiver } from "./cases.js";
import { mean, report, rounds, scenario } from "./measure.js";

/** The seconds from the click until an analysis is on the page. */
async function timed(page, input, [tab, action]) {
  await paste(page.locator("body"), JSON.stringify(input));
  await page.getByRole("heading", { name: input.name }).waitFor();
  await reaches(page);
  await page.getByRole("tab", { name: tab }).click();
  const start = performance.now();
  await button(page, action).click();
  await page.locator("[data-analysis][data-state=done]").waitFor();
  return (performance.now() - start) / 1e3;
}

/** The seconds of one policy's hindcast, through the npm package's own workers in the page's browser. */
function learning(page, url, input) {
  return page.evaluate(
    async ([address, own]) => {
      const { hindcast } = await import(address);
      const start = performance.now();
      await hindcast(own, { policy: "stochastic", train: "all" });
      return (performance.now() - start) / 1e3;
    },
    [url, input],
  );
}

export async function operating({ visitor, site }) {
  const packaged = await serveFolder(() => "build/npm", { prefix: "/" });
  const { page, leave } = await visitor();
  await page.route(`${packaged.url}blank`, (route) =>
    route.fulfill({ contentType: "text/html", body: '<link rel="icon" href="data:,">' }),
  );
  await page.goto(`${packaged.url}blank`);
  for (const [name, input, aim] of [
    ["the long record", longRiver(1_238, 0.95), "<= 5"],
    ["iguacu-1931-2018", scenario("iguacu-1931-2018"), "<= 30"],
  ]) {
    if (!input) continue;
    report(`learning ${name}, seconds`, await rounds(() => learning(page, `${packaged.url}index.js`, input), 3), aim);
  }
  await page.goto(site.url);
  await reaches(page);
  const colorado = { ...scenario("colorado-2000-2018"), time: { start: "2027-01-01", step: "month", periods: 24 } };
  let round = 0;
  const outlook = () =>
    timed(page, { ...colorado, name: `Round ${++round}` }, ["What to release now", "Make the outlook"]);
  report("an outlook of 54 members over 24 months, seconds", await rounds(outlook, 3), "<= 10");
  await leave();
  packaged.close();
}

/** The sum of the squared shortages under three derived zones, for three seeds of each swarm. */
export async function derivedRules() {
  for (const input of [longRiver(61.9, 0.3), longRiver(1_238, 0.95)].filter(Boolean)) {
    for (const solver of ["pso-csa", "csa", "pso", "ga"]) {
      const penalties = ["1", "2", "3"].map((seed) => {
        const ruled = nativeJson(["rules", "-", "--solver", solver, "--seed", seed], JSON.stringify(input));
        const { delivered } = nativeJson(["simulate", "-", "--policy", "rules"], JSON.stringify(ruled));
        return delivered.town.reduce((sum, volume) => sum + (1 - volume / input.demands[0].amount) ** 2, 0);
      });
      report(`${input.nodes[0].storage.max} hm3, ${solver}`, penalties, "", `mean ${mean(penalties).toFixed(2)}`);
    }
  }
}
