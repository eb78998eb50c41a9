/** What pictures and tables share. */
import { type ReadonlySignal, type Signal, useSignal } from "@preact/signals";
import { createContext, type RefObject } from "preact";
import { useContext, useEffect } from "preact/hooks";
import type { Desk } from "tailrace-engine";
import { current } from "../state/run.ts";

/** The desk that the pictures and tables inside it read: the schedule's, or an analysis's own. */
export const DeskInUse = createContext<ReadonlySignal<{ desk: Desk } | undefined>>(current);

/** An element's width, as it changes. */
export function useWidth(element: RefObject<HTMLElement | null>): Signal<number> {
  const width = useSignal(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      width.value = Math.floor(entry?.contentRect.width ?? 0);
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return width;
}

/** Reads the desk when it or the inputs change. Each reading is a task of its own, so several never add up to a long one. */
export function useReading<T>(read: (desk: Desk) => T, inputs: unknown[]): T | undefined {
  const [source, reading] = [useContext(DeskInUse), useSignal<T | undefined>(undefined)];
  useEffect(() => {
    const timer = setTimeout(() => {
      const desk = source.peek()?.desk;
      reading.value = desk && read(desk);
    });
    return () => clearTimeout(timer);
  }, [source.value, ...inputs]);
  return reading.value;
}

/** The desk, for an event to read. */
export function useDesk(): () => Desk | undefined {
  const source = useContext(DeskInUse);
  return () => source.peek()?.desk;
}
