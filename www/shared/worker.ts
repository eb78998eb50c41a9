/** A web worker that runs jobs. It is bundled once for each module that has a `Run`. */
import init, { Run, useCatalogue } from "tailrace-engine";
import type { Request } from "./protocol.ts";
import { serve } from "./serve.ts";

// A timer of 0 would be stretched to 4 ms.
const channel = new MessageChannel();

const take = serve({
  async load(module, catalogue = "{}") {
    await init({ module_or_path: module });
    useCatalogue(catalogue);
    return Run;
  },
  post: (reply) => self.postMessage(reply),
  breathe: () =>
    new Promise((resume) => {
      channel.port1.onmessage = () => resume();
      channel.port2.postMessage(null);
    }),
});

/** A worker that is killed says nothing, but its lock is let go, and the page is waiting for that. */
function hold(lock: string): void {
  navigator.locks
    ?.request(lock, () => {
      self.postMessage("locked");
      return new Promise(() => {});
    })
    .catch(() => {});
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if (data.type === "load" && data.lock) hold(data.lock);
  take(data);
};
