// The packages, installed outside the checkout.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { nativeJson, scratch, stage } from "./support.js";

const project = scratch();
const run = (command, args, cwd = project) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
const node = (code) =>
  JSON.parse(
    run("node", [
      "--input-type=module",
      "-e",
      `import { solve, simulate, check, warnings } from "tailrace"; console.log(JSON.stringify(await (async () => { ${code} })()))`,
    ]),
  );

writeFileSync(join(project, "package.json"), '{ "type": "module" }');
run("npm", ["pack", "--pack-destination", project], "build/npm");
run("npm", ["install", "--offline", "--no-audit", `./${readdirSync(project).find((name) => name.endsWith(".tgz"))}`]);

test("in Node it solves, simulates and checks as the command line does", () => {
  const [result, sawProgress, again, standard, problems] = node(`
    let done = 0;
    const result = await solve("oroville-2015", { solver: "ga", seed: 3, evaluations: 9000, onProgress: (progress) => (done = progress.done) });
    return [result, done > 0, await simulate("oroville-2015", { schedule: result }), await simulate("oroville-2015", { policy: "standard" }), await check({ format: 1, nodez: [] })];`);
  assert.deepEqual(
    result,
    nativeJson(["solve", "oroville-2015", "--solver", "ga", "--seed", "3", "--evaluations", "9000"]),
  );
  assert.deepEqual([sawProgress, again.storage], [true, result.storage]);
  assert.deepEqual(standard, nativeJson(["simulate", "oroville-2015", "--policy", "standard"]));
  assert.deepEqual(problems.map(({ path }) => path).sort(), ["nodes", "nodez", "time"]);
});

test("in Node it solves format 2, and gives warnings apart from problems", () => {
  const [uphill, every] = ["inputs/scenarios/gravity-uphill", "frozen/scenario-2"].map((name) =>
    readFileSync(`tests/${name}.json`, "utf8"),
  );
  const [result, problems, warned] = node(
    `return [await solve(${every}), await check(${uphill}), await warnings(${uphill})];`,
  );
  assert.deepEqual(result, nativeJson(["solve", "-"], every));
  assert.deepEqual([problems, warned.map(({ path }) => path)], [[], ["links[0].to"]]);
});

test("in Node a signal ends the work, and bad input names its place", () => {
  const faults = node(`
    const stop = new AbortController();
    const calls = [solve("oroville-2015", { solver: "pso", evaluations: 9e9, signal: stop.signal, onProgress: () => stop.abort() }), solve("paper-2023", { population: 1 })];
    return (await Promise.allSettled(calls)).map(({ reason }) => [reason.name, reason.problems?.[0].path]);`);
  assert.deepEqual(faults, [
    ["AbortError", null],
    ["InputError", "population"],
  ]);
});

test("its types accept right use and refuse wrong", () => {
  writeFileSync(
    join(project, "use.ts"),
    `import { type Result, solve } from "tailrace";
     export const result: Result = await solve("paper-2023", { solver: "ga", signal: AbortSignal.timeout(9), onProgress: ({ done }) => done.toFixed() });
     // @ts-expect-error
     await solve("paper-2023", { solver: "cuckoo" });`,
  );
  assert.equal(
    run(resolve("node_modules/.bin/tsc"), [
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "use.ts",
    ]),
    "",
  );
});

for (const [version, name] of Object.entries({ 5: "vite-5", 7: "vite-7", 8: "vite" }))
  test(`it solves in a Vite ${version} page, built and in development`, async (context) => {
    const { build, createServer, version: found } = await import(name);
    assert.equal(found.split(".")[0], version);
    rmSync(join(project, "node_modules/.vite"), { recursive: true, force: true });
    writeFileSync(
      join(project, "index.html"),
      '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
    );
    writeFileSync(
      join(project, "main.js"),
      'import { solve } from "tailrace"; import "tailrace/element"; solve("four-reservoir-discrete").then((result) => document.body.append(result.objective.value.toFixed(1)));',
    );
    process.env.NODE_ENV = "production";
    await build({ root: project, base: "./", logLevel: "error" });
    assert.ok(
      readdirSync(join(project, "dist/assets")).some((file) => file.endsWith(".wasm")),
      "a build has the engine as a file",
    );
    // A build leaves NODE_ENV as "production".
    process.env.NODE_ENV = "development";
    const development = await createServer({
      root: project,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0, hmr: false },
    }).then((server) => server.listen());
    const { site, visitor, close } = await stage(() => join(project, "dist"));
    context.after(() => Promise.all([close(), development.close()]));
    for (const url of [site.url, development.resolvedUrls.local[0]]) {
      const { page, leave } = await visitor();
      await page.goto(url);
      await page.getByText("401.3").waitFor();
      assert.ok(await page.evaluate(() => customElements.get("tailrace-scenario") !== undefined));
      await leave();
    }
  });

test("cargo installs the one program, from the crate's package and from git", () => {
  // Unoptimised, and in one target folder, so that the dependencies are compiled once.
  const flags = [
    "--quiet",
    "--debug",
    "--config",
    "profile.dev.opt-level=0",
    "--locked",
    "--target-dir",
    resolve("target/installed"),
  ];
  run("cargo", ["package", "--quiet", "--no-verify", "--allow-dirty", "--target-dir", join(project, "packed")], ".");
  const crate = readdirSync(join(project, "packed/package")).find((name) => name.endsWith(".crate"));
  run("tar", ["xzf", join("packed/package", crate)]);
  const sources = {
    crate: ["--path", crate.replace(".crate", "")],
    git: ["--git", `file://${resolve(".")}`, "tailrace"],
  };
  for (const [name, source] of Object.entries(sources)) {
    run("cargo", ["install", ...flags, "--root", name, ...source]);
    assert.deepEqual(readdirSync(join(project, name, "bin")), ["tailrace"]);
    assert.equal(
      JSON.parse(run(join(project, name, "bin/tailrace"), ["solve", "four-reservoir-discrete", "--json"])).status,
      "optimal",
    );
  }
});
