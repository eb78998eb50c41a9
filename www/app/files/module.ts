/** The worker for people's files. It is fetched when it is first needed. */

import { catalogueJson } from "../../shared/words.ts";
import { loadLaterSentences, t } from "../language.ts";
import type { Calls, Reply } from "./worker.ts";

const SCRIPT = new URL("./files-worker.js", import.meta.url);
const FAILURES = {
  loading: t(
    "The part of Tailrace that reads and writes files could not be loaded. Check the connection, or reload the page.",
  ),
  reading: t("This file could not be read: it may need more memory than the browser gives. Try a part of it."),
};

interface Connection {
  worker: Worker;
  /** Resolves once the worker has been sent the catalogue. Calls follow that, in their order. */
  ready: Promise<void>;
  waiting: { resolve(answer: unknown): void; reject(error: unknown): void }[];
  /** The file that the worker has. */
  file?: Uint8Array;
}

let connection: Connection | undefined;

function connect(): Connection {
  const worker = new Worker(SCRIPT, { type: "module" });
  const ready = loadLaterSentences().then(() => worker.postMessage(["useCatalogue", catalogueJson()]));
  // If sending the catalogue fails, so does the call after it.
  const own: Connection = { worker, ready, waiting: [{ resolve() {}, reject() {} }] };
  const fail = (cause: keyof typeof FAILURES) => {
    worker.terminate();
    if (connection === own) connection = undefined;
    for (const { reject } of own.waiting.splice(0)) reject(new Error(FAILURES[cause]));
  };
  worker.onerror = (event) => {
    event.preventDefault();
    fail("loading");
  };
  worker.onmessage = ({ data }: MessageEvent<Reply>) => {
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
  const { worker, ready, waiting } = connection;
  return new Promise((resolve, reject) => {
    waiting.push({ resolve: resolve as (answer: unknown) => void, reject });
    ready.then(() => worker.postMessage([name, ...given])).catch(reject);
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

/** Starts the worker ahead of its first use. */
export function warmFiles(): void {
  connection ??= connect();
}

/** A chosen file's bytes, unless it is past the limit. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > 50_000_000) throw new Error(t("{name} is larger than the limit of 50 MB.", { name: file.name }));
  return new Uint8Array(await file.arrayBuffer());
}
