/** A worker's side of the protocol, apart from any kind of worker. */
import type { Run, Solved } from "tailrace-engine";
import { messageOf, problemsOf } from "./errors.ts";
import type { Reply, Request } from "./protocol.ts";

/** Messages are read between slices of this many milliseconds. */
const SLICE = 12;
/** Progress is reported no more often than this, and less often where a report takes long to make. */
const REPORT_EVERY = 50;
/** The pause after a report, in multiples of the time that one takes to make. */
const REST = 100;
/** That time is the least of this many, since a worker that merely waits for a core must not fall silent. */
const REPORTS_TIMED = 3;

export interface Host {
  load(module: WebAssembly.Module, catalogue?: string): Promise<typeof Run>;
  post(reply: Reply): void;
  /** Resolves once waiting messages have been read. */
  breathe(): Promise<void>;
}

interface Current {
  id: number;
  isPaused: boolean;
  isCancelled: boolean;
  /** What helpers have handed in since the last slice. */
  inbox: Solved[];
  wake?: () => void;
}

/** Returns the function that takes each request. */
export function serve(host: Host): (request: Request) => void {
  let engine: Promise<typeof Run> | undefined;
  let current: Current | undefined;

  async function work(request: Request & { type: "start" }, job: Current, run: Run): Promise<Reply> {
    const { id, leastMilliseconds = 0, snapshots = false } = request;
    let [started, nextReport, reportTimes] = [performance.now(), 0, [0]];
    for (;;) {
      while (job.isPaused && !job.isCancelled) {
        const pausedAt = performance.now();
        await new Promise<void>((wake) => {
          job.wake = wake;
        });
        started += performance.now() - pausedAt;
      }
      if (job.isCancelled) return { type: "cancelled", id };
      // The early part of a search is where it moves most, so a paced one takes that slowest.
      const due = leastMilliseconds > 0 ? ((performance.now() - started) / leastMilliseconds) ** 1.6 : 2;
      if (run.progress().done > due) {
        await new Promise((resume) => setTimeout(resume, SLICE));
        continue;
      }
      for (const solved of job.inbox.splice(0)) run.accept(solved);
      const output = run.advance(SLICE, due);
      if (output) return { type: "done", id, output };
      const errand = run.offer();
      if (errand) host.post({ type: "offer", id, errand });
      const now = performance.now();
      if (now >= nextReport) {
        const [answer, interim] = [snapshots ? run.snapshot() : null, run.interim()];
        host.post({ type: "progress", id, progress: run.progress(), answer, interim });
        if (answer || interim) reportTimes = [...reportTimes, performance.now() - now].slice(-REPORTS_TIMED);
        nextReport = now + Math.max(REPORT_EVERY, REST * Math.min(...reportTimes));
      }
      await host.breathe();
    }
  }

  async function start(request: Request & { type: "start" }, job: Current): Promise<void> {
    try {
      const Engine = await engine;
      if (!Engine) throw new Error("the engine was not loaded");
      const run = new Engine(request.scenario, request.job);
      const reply = await work(request, job, run);
      run.free();
      host.post(reply);
    } catch (error) {
      const [message, problems] = [messageOf(error), problemsOf(error)];
      host.post(problems ? { type: "refused", id: request.id, message, problems } : { type: "crashed", message });
    }
  }

  return (request) => {
    if (request.type === "load") {
      engine = host.load(request.module, request.catalogue);
    } else if (request.type === "start") {
      current = { id: request.id, isPaused: false, isCancelled: false, inbox: [] };
      void start(request, current);
    } else if (current?.id !== request.id) {
      // A late word about a job that has ended.
    } else if (request.type === "accept") {
      current.inbox.push(request.solved);
    } else {
      current.isPaused = request.type === "pause";
      current.isCancelled ||= request.type === "cancel";
      current.wake?.();
    }
  };
}
