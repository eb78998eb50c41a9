/** The schematic, with the slider for time. */
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Spot } from "tailrace-engine";
import { bench, outline } from "../state/run.ts";
import { period } from "../state/view.ts";
import { Picture } from "./Picture.tsx";

export function Cascade({ onPick }: { onPick?: (spot: Spot, from?: Spot) => void }) {
  const isPlaying = useSignal(false);
  const periods = outline.value?.periods ?? 1;
  useEffect(() => {
    if (!isPlaying.value) return;
    const timer = setInterval(
      () => (period.value = (period.value + 1) % periods),
      Math.min(700, Math.max(60, 15_000 / periods)),
    );
    return () => clearInterval(timer);
  }, [isPlaying.value, periods]);
  const label = bench.value?.desk.label(period.value);
  return (
    <div class="cascade">
      <Picture id="schematic" onPick={onPick} />
      <div class="time">
        <button
          type="button"
          aria-label={isPlaying.value ? "Stop playing" : "Play through time"}
          onClick={() => (isPlaying.value = !isPlaying.value)}
        >
          <svg viewBox="0 0 10 10" width="11" height="11" aria-hidden="true">
            <path fill="currentColor" d={isPlaying.value ? "M1 0h3v10H1zM6 0h3v10H6z" : "M1 0l9 5-9 5z"} />
          </svg>
        </button>
        <input
          type="range"
          aria-label="Period"
          aria-valuetext={label}
          min={0}
          max={periods - 1}
          value={period.value}
          onInput={(event) => (period.value = event.currentTarget.valueAsNumber)}
        />
        <b>{label}</b>
      </div>
    </div>
  );
}
