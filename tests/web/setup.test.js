// scripts/setup, on a mock Mac that has no `timeout` and no apt, with its releases on loopback.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { serveFolder } from "../../scripts/static-server.js";
import { onPath, scratch } from "./support.js";

const PLAIN_PROGRAMS = "cat curl dirname env find grep gzip head id ln ls mkdir mktemp mv rm sed tar".split(" ");

function writeProgram(folder, name, body) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
}

async function mockMac(context) {
  const [home, releases] = [scratch(), scratch()];
  const [bin, calls, library] = ["bin", "calls", "lib/rustlib/wasm32-unknown-unknown/lib"].map((name) =>
    join(home, name),
  );
  writeProgram(bin, "uname", 'if [ "$1" = -s ]; then echo Darwin; else echo arm64; fi');
  writeProgram(bin, "rustc", `echo ${home}`);
  writeProgram(bin, "rustup", `echo "rustup $*" >>${calls}; mkdir -p ${library}; : >${library}/libstd-1.rlib`);
  writeProgram(bin, "cargo", `echo "cargo $*" >>${calls}`);
  for (const name of PLAIN_PROGRAMS) symlinkSync(onPath(name), join(bin, name));
  const server = await serveFolder(() => releases);
  context.after(server.close);
  const env = { HOME: home, PATH: bin, TAILRACE_RELEASES: server.url.slice(0, -1) };
  return {
    home,
    bin,
    calls: () => (existsSync(calls) ? readFileSync(calls, "utf8") : ""),
    run: (shell, line) =>
      promisify(execFile)(onPath(shell), ["-c", `. "$0"; ${line}`, resolve("scripts/setup")], { env }),
    release(path, program, version) {
      const [packed, archive] = [scratch(), join(releases, path)];
      writeProgram(join(packed, "folder"), program, `echo ${program} ${version}`);
      mkdirSync(join(archive, ".."), { recursive: true });
      execFileSync("tar", ["-czf", archive, "-C", packed, "folder"]);
    },
  };
}

for (const shell of ["sh", "bash"]) {
  test(`under ${shell}, it adds the wasm target, takes a prebuilt tool, and builds one that it cannot have`, async (context) => {
    const mac = await mockMac(context);
    mac.release("trunk-rs/trunk/releases/download/v0.21.14/trunk-aarch64-apple-darwin.tar.gz", "trunk", "0.21.14");
    mac.release("rust-lang/mdBook/releases/download/v0.5.2/mdbook-v0.5.2-aarch64-apple-darwin.tar.gz", "mdbook", "0.4");
    const { stdout } = await mac.run(
      shell,
      "need_wasm_rust; need_trunk; need_wasm_bindgen; need_mdbook; trunk --version",
    );
    assert.equal(stdout.trim(), "trunk 0.21.14");
    assert.match(
      mac.calls(),
      /^rustup target add .*\ncargo install .*--debug .*wasm-bindgen-cli .*\ncargo install .* mdbook .*\n$/,
    );
    assert.ok(!existsSync(join(mac.home, ".cache/tailrace-tools/bin/mdbook")), "the wrong version is not kept");
    await assert.rejects(mac.run(shell, "need_program shellcheck shellcheck"), /please install shellcheck/);
  });

  test(`under ${shell}, it takes from conda-forge what has no release to fetch, and builds what that lacks`, async (context) => {
    const mac = await mockMac(context);
    const onlyTrunk = `[ "$9" = trunk=0.21.14 ] && mkdir -p "$5/bin" && ln -s ${mac.home}/packed/trunk "$5/bin/trunk"`;
    writeProgram(join(mac.home, "packed"), "trunk", "echo trunk 0.21.14");
    writeProgram(mac.bin, "micromamba", onlyTrunk);
    const { stdout } = await mac.run(shell, "need_trunk; need_mdbook; trunk --version");
    assert.equal(stdout.trim(), "trunk 0.21.14");
    assert.match(mac.calls(), /^cargo install .* mdbook .*\n$/);
  });
}
