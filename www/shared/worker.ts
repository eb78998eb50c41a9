/** A web worker that runs jobs. It is bundled once for each module that has a `Run`. */
import init, { Run, useCatalogue } from "tailrace-engine";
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
self.onmessage = (event) => take(event.data);

// A worker that is killed says nothing, but its lock is let go, and the page is waiting for that.
navigator.locks
  ?.request(self.name, () => {
    self.postMessage("locked");
    return new Promise(() => {});
  })
  .catch(() => {});
