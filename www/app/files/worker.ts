/** A web worker that reads and writes people's files. It keeps one file, which it parses once. */
import init, {
  decode,
  type Options,
  Parsed,
  type TableKind,
  useCatalogue,
  type Wanted,
  workbook,
} from "tailrace-files";

let bytes: Uint8Array = new Uint8Array();
let kept: { parsed: Parsed; key: string } | undefined;

function forget(): void {
  kept?.parsed.free();
  kept = undefined;
}

function parsed({ encoding, separator }: Options): Parsed {
  const key = JSON.stringify([encoding, separator]);
  if (kept?.key !== key) forget();
  kept ??= { parsed: new Parsed(bytes, { encoding, separator }), key };
  return kept.parsed;
}

const calls = {
  decode,
  workbook,
  useCatalogue,
  keep(file: Uint8Array): void {
    forget();
    bytes = file;
  },
  preview: (options: Options, wanted: Wanted, line: number) => parsed(options).preview(options, wanted, line),
  series: (options: Options) => parsed(options).series(options),
  members: (options: Options) => parsed(options).members(options),
  points: (options: Options, kind: TableKind) => parsed(options).points(options, kind),
};

export type Calls = typeof calls;
/** Each request gets one reply, in order. After `broken` the worker is of no more use. */
export type Reply = { answer: unknown } | { thrown: unknown } | { broken: "loading" | "reading" };

const ready = init({ module_or_path: new URL("./files_bg.wasm", import.meta.url) }).then(
  () => true,
  () => false,
);

function reply(name: keyof Calls, given: unknown[]): Reply {
  try {
    return { answer: (calls[name] as (...given: unknown[]) => unknown)(...given) };
  } catch (thrown) {
    return thrown instanceof WebAssembly.RuntimeError ? { broken: "reading" } : { thrown };
  }
}

self.onmessage = async ({ data: [name, ...given] }) =>
  self.postMessage((await ready) ? reply(name, given) : { broken: "loading" });
