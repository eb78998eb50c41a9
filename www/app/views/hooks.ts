/** What pictures and tables share. */
import { type ReadonlySignal, type Signal, useSignal } from "@preact/signals";
import { createContext, type RefObject } from "preact";
import { useContext, useEffect, useMemo } from "preact/hooks";
import type { Dashboard } from "tailrace-engine";
import { current } from "../state/run.ts";

/** The dashboard that the pictures and tables inside it read: the schedule's, or an analysis's own. */
export const DashboardInUse = createContext<ReadonlySignal<{ dashboard: Dashboard } | undefined>>(current);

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

/** Whether an element is on the screen, and the ref that it is given by. */
export function useOnScreen(): [boolean, (element: Element | null) => void] {
  const isOnScreen = useSignal(false);
  const watch = useMemo(() => {
    const observer = new IntersectionObserver(
      (entries) => (isOnScreen.value = entries.at(-1)?.isIntersecting ?? false),
    );
    return (element: Element | null) => {
      observer.disconnect();
      if (element) observer.observe(element);
    };
  }, []);
  return [isOnScreen.value, watch];
}

/**
 * Reads the dashboard when it or the inputs change. Each reading is a task of its own, so several never add up to a long one.
 * `delay` gives the milliseconds to wait first, or null to keep the last reading.
 */
export function useReading<T>(
  read: (dashboard: Dashboard) => T,
  inputs: unknown[],
  delay: () => number | null = () => 0,
): T | undefined {
  const [source, reading] = [useContext(DashboardInUse), useSignal<T | undefined>(undefined)];
  useEffect(() => {
    const wait = delay();
    if (wait === null) return;
    const timer = setTimeout(() => {
      const dashboard = source.peek()?.dashboard;
      reading.value = dashboard && read(dashboard);
    }, wait);
    return () => clearTimeout(timer);
  }, [source.value, ...inputs]);
  return reading.value;
}

/** The dashboard, for an event to read. */
export function useDashboard(): () => Dashboard | undefined {
  const source = useContext(DashboardInUse);
  return () => source.peek()?.dashboard;
}
