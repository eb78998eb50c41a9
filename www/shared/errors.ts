/** What is thrown, and how it is read. */
import type { Problem } from "./format.ts";

/** An input that the engine refused, with each fault in it. */
export class InputError extends Error {
  problems: Problem[];

  constructor(message: string, problems: Problem[]) {
    super(message);
    this.name = "InputError";
    this.problems = problems;
  }
}

/** The faults in something that the engine threw, if it refused an input. */
export function problemsOf(error: unknown): Problem[] | undefined {
  return (error as { problems?: Problem[] } | null)?.problems;
}

export function messageOf(error: unknown): string {
  const { message, question } = (error ?? {}) as { message?: string; question?: string };
  return message ?? question ?? String(error);
}
