/** A chart, with its table. One over the scenario's periods shares the cursor, zooms by dragging, and says why on a click. */

import { useSignal } from "@preact/signals";
import type { Readout, Spot } from "tailrace-engine";
import { t } from "../language.ts";
import { asked, isDark, period, zoom } from "../state/view.ts";
import { DataTable } from "./DataTable.tsx";
import { Caption, DRAG, type Point, Tip, useDrawing } from "./Figure.tsx";
import { useDashboard, useReading } from "./hooks.ts";
import { IN_TIME, shownPeriods, zoomTo } from "./time.ts";

interface Props {
  id: string;
  /** One of its points was clicked. */
  onPick?: (index: number) => void;
}

export function Picture(props: Props) {
  const title = useReading((dashboard) => dashboard.title(props.id), [props.id]);
  return title ? <Chart {...props} title={title} /> : null;
}

function Chart({ id, title, onPick }: Props & { title: string }) {
  const [{ frame, canvas, width, spots, locate }, dashboard] = [useDrawing(id), useDashboard()];
  const [tip, showsTable] = [useSignal<(Point & { readout: Readout }) | null>(null), useSignal(false)];
  const drag = useSignal<{ from: number; to: number } | null>(null);
  const [plot, isInTime] = [spots.find((spot) => spot.kind === "plot"), IN_TIME.includes(id)];
  const along = (x: number) => (plot ? Math.min(1, Math.max(0, (x - plot.area[0]) / plot.area[2])) : 0);
  const periodAt = (x: number) => {
    const [first, end] = shownPeriods();
    return Math.min(end - 1, first + Math.floor(along(x) * (end - first)));
  };

  const point = (event: PointerEvent) => {
    const { x, y, under } = locate(event);
    const dot = under.find((spot) => spot.kind === "point");
    const readout: Readout | null | undefined = dot
      ? [dot.index, dot.label, []]
      : under[0] && dashboard()?.read(id, along(x), isDark.peek());
    tip.value = readout ? { x, y, readout } : null;
    if (readout && isInTime) period.value = periodAt(x);
    if (drag.value) drag.value = { ...drag.value, to: x };
    const isClickable = (dot && onPick) || under.some((spot) => spot.kind === "panel");
    if (canvas.current) canvas.current.style.cursor = isClickable ? "pointer" : "";
  };
  const press = (event: PointerEvent) => {
    const { x, under } = locate(event);
    drag.value = under[0] && event.button === 0 ? { from: x, to: x } : null;
    canvas.current?.setPointerCapture(event.pointerId);
    point(event);
  };
  const release = (event: PointerEvent) => {
    const [{ x, under }, from] = [locate(event), drag.value?.from];
    drag.value = null;
    if (from === undefined) return;
    if (Math.abs(x - from) > DRAG)
      return isInTime && zoomTo(periodAt(Math.min(x, from)), periodAt(Math.max(x, from)) + 1);
    const [dot, panel] = ["point", "panel"].map((kind) => under.find((spot) => spot.kind === kind));
    const topic = panel && dashboard()?.topic(id, panel.index);
    if (dot) onPick?.(dot.index);
    if (topic) [asked.value, tip.value] = [{ topic, period: periodAt(x) }, null];
  };

  return (
    <figure class="picture" data-picture={id}>
      <Caption id={id} title={title}>
        {isInTime && zoom.value && (
          <button type="button" onClick={() => (zoom.value = null)}>
            {t("All periods")}
          </button>
        )}
        <button
          type="button"
          aria-pressed={showsTable.value}
          aria-label={t("Table of {title}", { title })}
          onClick={() => (showsTable.value = !showsTable.value)}
        >
          {t("Table")}
        </button>
      </Caption>
      <div class="frame" ref={frame}>
        <canvas
          ref={canvas}
          role="img"
          aria-label={t("{title}. Its values are under Table.", { title })}
          onPointerMove={point}
          onPointerDown={press}
          onPointerUp={release}
          onPointerCancel={() => ([drag.value, tip.value] = [null, null])}
          onPointerLeave={(event) => {
            if (event.pointerType === "mouse") tip.value = null;
          }}
        />
        {plot && isInTime && <Cursor area={plot.area} drag={drag.value} />}
        {tip.value && <Tip {...tip.value} width={width} />}
      </div>
      {showsTable.value && <DataTable id={`chart:${id}`} isUntitled />}
    </figure>
  );
}

/** The period under the cursor, or the stretch that is being dragged over. */
function Cursor({
  area: [left, top, width, height],
  drag,
}: {
  area: Spot["area"];
  drag: { from: number; to: number } | null;
}) {
  const [first, end] = shownPeriods();
  const step = width / (end - first);
  const isDragged = drag !== null && Math.abs(drag.to - drag.from) > DRAG;
  if (!isDragged && (period.value < first || period.value >= end)) return null;
  const [x, across] = isDragged
    ? [Math.min(drag.from, drag.to), Math.abs(drag.to - drag.from)]
    : [left + (period.value - first) * step, Math.max(step, 2)];
  return (
    <div class="cursor" style={{ left: `${x}px`, top: `${top}px`, width: `${across}px`, height: `${height}px` }} />
  );
}
