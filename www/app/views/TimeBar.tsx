/** The slider for time, with buttons to play and to zoom. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t } from "../language.ts";
import { displayed } from "../state/run.ts";
import { period, zoom } from "../state/view.ts";
import { shownPeriods, zoomBy } from "./time.ts";

/** Playing takes about this many milliseconds, within these bounds on each period's share. */
const PLAYING = { whole: 15_000, shortest: 60, longest: 700 };

export function TimeBar() {
  const [isPlaying, [first, end]] = [useSignal(false), shownPeriods()];
  useEffect(() => {
    if (!isPlaying.value) return;
    const advance = () => (period.value = period.value + 1 < end ? Math.max(first, period.value + 1) : first);
    const timer = setInterval(
      advance,
      Math.min(PLAYING.longest, Math.max(PLAYING.shortest, PLAYING.whole / (end - first))),
    );
    return () => clearInterval(timer);
  }, [isPlaying.value, first, end]);
  const label = displayed.value?.dashboard.label(period.value);
  return (
    <div class="time">
      <button
        type="button"
        aria-label={isPlaying.value ? t("Stop playing") : t("Play through time")}
        onClick={() => (isPlaying.value = !isPlaying.value)}
      >
        <svg viewBox="0 0 10 10" width="11" height="11" aria-hidden="true">
          <path fill="currentColor" d={isPlaying.value ? "M1 0h3v10H1zM6 0h3v10H6z" : "M1 0l9 5-9 5z"} />
        </svg>
      </button>
      <input
        type="range"
        aria-label={t("Period")}
        aria-valuetext={label}
        min={first}
        max={end - 1}
        value={period.value}
        onInput={(event) => (period.value = event.currentTarget.valueAsNumber)}
      />
      <b>{label}</b>
      <button
        type="button"
        aria-label={t("Show fewer periods")}
        title={t("Show fewer periods")}
        onClick={() => zoomBy(1 / 2)}
      >
        +
      </button>
      <button
        type="button"
        aria-label={t("Show more periods")}
        title={t("Show more periods")}
        disabled={!zoom.value}
        onClick={() => zoomBy(2)}
      >
        −
      </button>
    </div>
  );
}
