/** What every analysis has: its controls, its progress, and what it finds. */

import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { messageOf } from "../../shared/errors.ts";
import { download } from "../files/download.ts";
import { paragraph, t } from "../language.ts";
import { type Analysis, arePaused, setAnalysesPaused } from "../state/analyses.ts";
import { isStale, outline } from "../state/run.ts";
import { DataTable } from "./DataTable.tsx";
import { DashboardInUse } from "./hooks.ts";
import { Picture } from "./Picture.tsx";

const WARNING = t("Warning: {warning}", { warning: "" });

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

export function AnalysisFrame({ analysis, intro, action, start, onPick, picked, actions, children }: FrameProps) {
  const [exhibit, isRunning] = [analysis.exhibit.value, analysis.state.value === "running"];
  const controls = useRef<HTMLDivElement>(null);
  const begin = () => {
    // A refused field keeps its old value, and the answer would be to another question.
    const refused = controls.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    if (refused) {
      analysis.error.value = t("Mend the marked fields first.");
      refused.focus();
      return;
    }
    try {
      start();
    } catch (error) {
      analysis.error.value = messageOf(error);
    }
  };
  return (
    <div data-analysis={analysis.name} data-state={analysis.state.value}>
      <p class="intro">{intro}</p>
      <div class="controls" ref={controls}>
        {children}
      </div>
      <div class="group">
        <button
          type="button"
          class="primary"
          disabled={!isRunning && (isStale.value || !outline.value)}
          onClick={() => (isRunning ? analysis.stop() : begin())}
        >
          {isRunning ? t("Stop this") : action}
        </button>
        {isRunning && (
          <button type="button" onClick={() => setAnalysesPaused(!arePaused.value)}>
            {arePaused.value ? t("Resume this") : t("Pause this")}
          </button>
        )}
        {exhibit && !isRunning && actions}
        {isRunning && <progress value={analysis.done.value} aria-label={t("Progress of the analysis")} />}
        {exhibit && !isRunning && (
          <button type="button" onClick={() => download(analysis.name, "json", exhibit.json)}>
            {t("Save as JSON")}
          </button>
        )}
        {exhibit && analysis.state.value === "idle" && (
          <span class="note">{t("Stopped early: this is only what had finished.")}</span>
        )}
      </div>
      <p class="error" role="alert">
        {analysis.error.value}
      </p>
      {analysis.state.value === "done" && exhibit?.tables.length === 0 && (
        <p>{t("No schedule that keeps the limits was found.")}</p>
      )}
      {exhibit?.story
        .filter((sentence) => sentence.startsWith(WARNING))
        .map((sentence) => (
          <p key={sentence} class="caution">
            <b>{WARNING}</b>
            {sentence.slice(WARNING.length)}
          </p>
        ))}
      <p class="story">{paragraph(exhibit?.story.filter((sentence) => !sentence.startsWith(WARNING)) ?? [])}</p>
      <DashboardInUse.Provider value={analysis.shown}>
        <div class="columns">
          {exhibit?.charts.map((id) => (
            <Picture key={id} id={id} onPick={onPick} />
          ))}
        </div>
        {exhibit?.tables.map((id) => (
          <DataTable key={id} id={id} onPick={onPick} picked={picked} />
        ))}
      </DashboardInUse.Provider>
    </div>
  );
}
