/** Runs one of the importer's readers, and tells its answer from its questions and its refusals. */
import type { Question } from "tailrace-files";
import { messageOf } from "../../../shared/errors.ts";

export interface Reading<T> {
  read?: T;
  question?: Question;
  fault?: string;
}

export function attempt<T>(reader: () => T): Reading<T> {
  try {
    return { read: reader() };
  } catch (error) {
    return (error as Question).choices ? { question: error as Question } : { fault: messageOf(error) };
  }
}
