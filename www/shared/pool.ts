/** Runs jobs on a few workers. A worker that dies fails its job and is replaced. */

import type { Answer, Errand, Job, Output, Solved } from "tailrace-engine";
import { InputError } from "./errors.ts";
import type { Progress } from "./format.ts";
import type { JobOptions, Reply, Request } from "./protocol.ts";
import { t } from "./words.ts";

/** A worker that has not let go of a cancelled job after this many milliseconds is ended. */
const PATIENCE = 250;

export interface Port {
  post(request: Request): void;
  end(): void;
}

/** Starts a worker that has been sent the engine. `died` may be called more than once. */
export type Spawn = (receive: (reply: Reply) => void, died: (cause: string) => void) => Port;

export interface RunOptions extends JobOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress, answer: Answer | null, interim?: Output | null) => void;
  onOffer?: (errand: Errand, accept: (solved: Solved) => void) => void;
}

interface Pending {
  request: Request & { type: "start" };
  onProgress: RunOptions["onProgress"];
  onOffer: RunOptions["onOffer"];
  resolve(output: Output): void;
  reject(reason: unknown): void;
}

interface Member {
  port: Port;
  job?: Pending;
  /** Replies that came while the pool was paused. */
  held: Reply[];
}

export class Pool {
  #spawn: Spawn;
  #size: number;
  #members = new Set<Member>();
  #queue: Pending[] = [];
  #lastId = 0;
  #isPaused = false;

  constructor(spawn: Spawn, size: number) {
    this.#spawn = spawn;
    this.#size = size;
  }

  run(scenario: string, job: Job, { signal, onProgress, onOffer, ...options }: RunOptions = {}): Promise<Output> {
    let abort = () => {};
    const outcome = new Promise<Output>((resolve, reject) => {
      signal?.throwIfAborted();
      const pending = {
        request: { type: "start" as const, id: ++this.#lastId, scenario, job, ...options },
        onProgress,
        onOffer,
        resolve,
        reject,
      };
      abort = () => this.#cancel(pending, signal?.reason);
      signal?.addEventListener("abort", abort);
      this.#queue.push(pending);
      this.#dispatch();
    });
    return outcome.finally(() => signal?.removeEventListener("abort", abort));
  }

  /** While paused, no job goes on and none is heard from. */
  setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    for (const member of [...this.#members]) {
      if (member.job) member.port.post({ type: isPaused ? "pause" : "resume", id: member.job.request.id });
      for (const reply of isPaused ? [] : member.held.splice(0)) this.#receive(member, reply);
    }
    this.#dispatch();
  }

  /** Ends every worker. The pool starts new ones if it is used again. */
  close(): void {
    for (const pending of this.#queue.splice(0)) pending.reject(new Error(t("The work was ended.")));
    for (const member of [...this.#members]) this.#remove(member, new Error(t("The work was ended.")));
  }

  #dispatch(): void {
    while (!this.#isPaused && this.#queue.length > 0) {
      const idle = [...this.#members].find((member) => !member.job);
      if (!idle && this.#members.size >= this.#size) return;
      const job = this.#queue.shift() as Pending;
      try {
        const member = idle ?? this.#add();
        member.job = job;
        member.port.post(job.request);
      } catch (error) {
        job.reject(error);
      }
    }
  }

  #add(): Member {
    const port = this.#spawn(
      (reply) => this.#receive(member, reply),
      (message) => this.#receive(member, { type: "crashed", message }),
    );
    const member: Member = { port, held: [] };
    this.#members.add(member);
    return member;
  }

  #remove(member: Member, reason: unknown): void {
    if (!this.#members.delete(member)) return;
    member.port.end();
    member.job?.reject(reason);
    this.#dispatch();
  }

  #cancel(pending: Pending, reason: unknown): void {
    this.#queue = this.#queue.filter((other) => other !== pending);
    pending.onProgress = undefined;
    pending.onOffer = undefined;
    pending.reject(reason);
    const member = [...this.#members].find((other) => other.job === pending);
    member?.port.post({ type: "cancel", id: pending.request.id });
    if (member) setTimeout(() => member.job === pending && this.#remove(member, reason), PATIENCE);
  }

  #receive(member: Member, reply: Reply): void {
    const { job } = member;
    if (reply.type === "crashed") {
      this.#remove(
        member,
        new Error(
          t("The solver stopped unexpectedly, perhaps for want of memory ({message}).", { message: reply.message }),
        ),
      );
    } else if (job?.request.id !== reply.id || !this.#members.has(member)) {
      // A late word about a job that has ended.
    } else if (this.#isPaused && reply.type !== "cancelled") {
      member.held.push(reply);
    } else if (reply.type === "progress") {
      job.onProgress?.(reply.progress, reply.answer, reply.interim);
    } else if (reply.type === "offer") {
      job.onOffer?.(reply.errand, (solved) => member.port.post({ type: "accept", id: reply.id, solved }));
    } else {
      member.job = undefined;
      if (reply.type === "done") job.resolve(reply.output);
      if (reply.type === "refused") job.reject(new InputError(reply.message, reply.problems));
      this.#dispatch();
    }
  }
}
