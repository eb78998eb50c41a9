/** Messages that stay at the top of the page until they are dismissed or outdated. */
import { signal } from "@preact/signals";

export interface Notice {
  /** A new notice replaces the one with the same topic. */
  topic: string;
  text: string;
  isWarning?: boolean;
  action?: { label: string; run(): void };
}

export const notices = signal<Notice[]>([]);

export function dismiss(topic: string): void {
  if (notices.peek().some((notice) => notice.topic === topic))
    notices.value = notices.peek().filter((notice) => notice.topic !== topic);
}

export function notify(notice: Notice): void {
  notices.value = [...notices.peek().filter((other) => other.topic !== notice.topic), notice];
}

export function warn(topic: string, text: string): void {
  notify({ topic, text, isWarning: true });
}
