/** The worker for people's files. It is fetched when it is first needed. */
import type { Calls, Reply } from "./worker.ts";

const [SCRIPT, WASM] = ["./files-worker.js", "./files_bg.wasm"].map((file) => new URL(file, import.meta.url)) as [
  URL,
  URL,
];
const FAILURES = {
  loading:
    "The part of Tailrace that reads and writes files could not be loaded. Check the connection, or reload the page.",
  reading: "This file could not be read: it may need more memory than the browser gives. Try a part of it.",
};

interface Connection {
  worker: Worker;
  waiting: { resolve(answer: unknown): void; reject(error: unknown): void }[];
  /** The file that the worker has. */
  file?: Uint8Array;
}

let connection: Connection | undefined;

function connect(): Connection {
  const own: Connection = { worker: new Worker(SCRIPT, { type: "module" }), waiting: [] };
  const fail = (cause: keyof typeof FAILURES) => {
    own.worker.terminate();
    if (connection === own) connection = undefined;
    for (const { reject } of own.waiting.splice(0)) reject(new Error(FAILURES[cause]));
  };
  own.worker.onerror = (event) => {
    event.preventDefault();
    fail("loading");
  };
  own.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
    if ("broken" in data) fail(data.broken);
    else if ("thrown" in data) own.waiting.shift()?.reject(data.thrown);
    else own.waiting.shift()?.resolve(data.answer);
  };
  return own;
}

export function callFiles<Name extends keyof Calls>(
  name: Name,
  ...given: Parameters<Calls[Name]>
): Promise<ReturnType<Calls[Name]>> {
  connection ??= connect();
  const { worker, waiting } = connection;
  return new Promise((resolve, reject) => {
    waiting.push({ resolve: resolve as (answer: unknown) => void, reject });
    worker.postMessage([name, ...given]);
  });
}

/** Runs one of the importer's readers on a file, which is sent and parsed only once. */
export function readFile<Name extends "preview" | "series" | "members" | "points">(
  file: Uint8Array,
  name: Name,
  ...given: Parameters<Calls[Name]>
): Promise<ReturnType<Calls[Name]>> {
  connection ??= connect();
  if (connection.file !== file) {
    connection.file = file;
    // If this fails, so does the reading after it.
    callFiles("keep", file).catch(() => {});
  }
  return callFiles(name, ...given);
}

/** Gives back the memory of a worker that has held a file. Whatever it was still reading is no longer wanted. */
export function releaseFile(): void {
  if (!connection?.file) return;
  connection.worker.terminate();
  connection = undefined;
}

/** Brings the worker into the offline cache without running it. */
export function cacheFiles(): void {
  for (const url of [SCRIPT, WASM]) fetch(url).catch(() => {});
}

/** A chosen file's bytes, unless it is past the limit. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > 50_000_000) throw new Error(`${file.name} is larger than the limit of 50 MB.`);
  return new Uint8Array(await file.arrayBuffer());
}
