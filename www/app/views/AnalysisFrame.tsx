/** What every analysis has: its controls, its progress, and what it finds. */
import type { ComponentChildren } from "preact";
import { messageOf } from "../../shared/errors.ts";
import { download } from "../files/download.ts";
import { type Analysis, arePaused, setAnalysesPaused } from "../state/analyses.ts";
import { isStale, outline } from "../state/run.ts";
import { DataTable } from "./DataTable.tsx";
import { Picture } from "./Picture.tsx";

const WARNING = "Warning: ";

interface FrameProps {
  analysis: Analysis;
  intro: string;
  action: string;
  start(): void;
  onPick?: (index: number) => void;
  /** The row of its tables that is picked. */
  picked?: number;
  /** What can be done with the findings. */
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Frame({ analysis, intro, action, start, onPick, picked, actions, children }: FrameProps) {
  const [exhibit, isRunning] = [analysis.exhibit.value, analysis.state.value === "running"];
  const begin = () => {
    try {
      start();
    } catch (error) {
      analysis.error.value = messageOf(error);
    }
  };
  return (
    <div data-analysis={analysis.name} data-state={analysis.state.value}>
      <p class="prose">{intro}</p>
      <div class="controls">{children}</div>
      <div class="group">
        <button
          type="button"
          class="primary"
          disabled={!isRunning && (isStale.value || !outline.value)}
          onClick={() => (isRunning ? analysis.stop() : begin())}
        >
          {isRunning ? "Stop this" : action}
        </button>
        {isRunning && (
          <button type="button" onClick={() => setAnalysesPaused(!arePaused.value)}>
            {arePaused.value ? "Resume this" : "Pause this"}
          </button>
        )}
        {exhibit && !isRunning && actions}
        {isRunning && <progress value={analysis.done.value} aria-label="Progress of the analysis" />}
        {exhibit && !isRunning && (
          <button type="button" onClick={() => download(analysis.name, "json", exhibit.json)}>
            Save as JSON
          </button>
        )}
        {exhibit && analysis.state.value === "idle" && (
          <span class="note">Stopped early: this is only what had finished.</span>
        )}
      </div>
      <p class="error" role="alert">
        {analysis.error.value}
      </p>
      {analysis.state.value === "done" && exhibit?.tables.length === 0 && (
        <p>No schedule that keeps the limits was found.</p>
      )}
      {exhibit?.story
        .filter((sentence) => sentence.startsWith(WARNING))
        .map((sentence) => (
          <p key={sentence} class="caution">
            <b>{WARNING}</b>
            {sentence.slice(WARNING.length)}
          </p>
        ))}
      <p class="story">{exhibit?.story.filter((sentence) => !sentence.startsWith(WARNING)).join(" ")}</p>
      <div class="columns">
        {exhibit?.charts.map((id) => (
          <Picture key={id} id={id} onPick={onPick && ((spot) => onPick(spot.index))} />
        ))}
      </div>
      {exhibit?.tables.map((id) => (
        <DataTable key={id} id={id} onPick={onPick} picked={picked} />
      ))}
    </div>
  );
}
