/** Runs the importer's readers in their worker, and tells answers from questions and refusals. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Options, Question } from "tailrace-files";
import { messageOf } from "../../../shared/errors.ts";
import { paragraph } from "../../language.ts";

/** A file, and what the user has said of it. */
export interface Source {
  bytes: Uint8Array;
  name: string;
  answers: Options;
  answer(changes: Options): void;
  /** Brings a line into the grid. */
  showLine(line: number): void;
}

export interface Reading<T> {
  read?: T;
  question?: Question;
  fault?: string;
}

export function attempt<T>(reading: Promise<T>): Promise<Reading<T>> {
  return reading.then(
    (read) => ({ read }),
    (error) => ((error as Question).choices ? { question: error as Question } : { fault: messageOf(error) }),
  );
}

/** The last result of some work, which is done again when what is `asked` changes; and whether it is out of date. */
export function useLatest<T>(asked: unknown, work: () => Promise<T>): [T | undefined, boolean] {
  const [latest, key] = [useSignal<{ key: string; result: T } | undefined>(undefined), JSON.stringify(asked)];
  useEffect(() => {
    let isWanted = true;
    void work().then((result) => {
      if (isWanted) latest.value = { key, result };
    });
    return () => {
      isWanted = false;
    };
  }, [key]);
  return [latest.value?.result, latest.value?.key !== key];
}

/** A message without its advice on flags, which the page gives by other means. */
export function withoutFlags(message: string): string {
  const sentences = message.split(/(?<=\.) (?=[A-Z])|(?<=[。？])/).map((sentence) => sentence.replace(/; --.*/, "."));
  return paragraph(sentences.filter((sentence) => !/(^| )--[a-z]/.test(sentence)));
}

/** What was said of one sheet does not hold for another, nor one series' unit for another series. */
export function changed(answers: Options, changes: Options): Options {
  if ("sheet" in changes) return changes;
  const isOtherSeries = "column" in changes || "add" in changes;
  return {
    ...answers,
    ...(isOtherSeries && { from_unit: undefined }),
    ...("column" in changes && { add: [] }),
    ...changes,
  };
}
