/** The module for people's files. It is fetched when it is first needed. */

export type Files = typeof import("tailrace-files");

const [SCRIPT, WASM] = ["./files.js", "./files_bg.wasm"].map((file) => new URL(file, import.meta.url)) as [URL, URL];
let loading: Promise<Files> | undefined;
let attempts = 0;

export function loadFiles(): Promise<Files> {
  // A browser remembers a failed import, so another try needs another address.
  loading ??= (import(SCRIPT.href + (attempts++ > 0 ? `#${attempts}` : "")) as Promise<Files>)
    .then((files) => files.default({ module_or_path: WASM }).then(() => files))
    .catch(() => {
      loading = undefined;
      throw new Error(
        "The part of Tailrace that reads and writes files could not be loaded. Check the connection, or reload the page.",
      );
    });
  return loading;
}

/** Brings the module into the offline cache without running it. */
export function cacheFiles(): void {
  for (const url of [SCRIPT, WASM]) fetch(url).catch(() => {});
}

/** A chosen file's bytes, unless it is past the limit. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > 50_000_000) throw new Error(`${file.name} is larger than the limit of 50 MB.`);
  return new Uint8Array(await file.arrayBuffer());
}
