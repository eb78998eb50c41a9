/** The schematic. A click asks why, or with the editor open picks a part; a drag joins two nodes, or moves a zoomed picture. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Spot, Viewport } from "tailrace-engine";
import { t } from "../language.ts";
import { addPart } from "../scenario/changes.ts";
import { edit, openings, scenario } from "../state/document.ts";
import { focus, isStale, picked } from "../state/run.ts";
import { asked, editing, editPart, period, windowSize } from "../state/view.ts";
import { Caption, DRAG, type Point, Tip, useDrawing } from "./Figure.tsx";
import { TimeBar } from "./TimeBar.tsx";

const ZOOM_STEP = 1.6;
/** The room for the picture: the window's height less what stands above and below it, within bounds. */
const ROOM = { beside: 330, onPhone: 190, least: 460, embedded: 640 };
/** What each arrow key moves a zoomed picture by, in pixels. */
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: 80, y: 0 },
  ArrowRight: { x: -80, y: 0 },
  ArrowUp: { x: 0, y: 80 },
  ArrowDown: { x: 0, y: -80 },
};
/** The parts that are read out for the picture, at most. */
const MOST_DESCRIBED = 40;

type Part = Spot & { kind: "node" | "link" | "demand" };
type Focus = Pick<Viewport, "zoom" | "centre">;

const WHOLE: Focus = { zoom: 1, centre: [0.5, 0.5] };

function click({ kind, index }: Part): void {
  if (editing.value) editPart(kind, index);
  else asked.value = { topic: { [kind]: index }, period: period.value };
  if (kind === "node" && focus.value !== null) picked.value = index;
}

function join(from: Part, to: Part): void {
  const [upper, lower] = [from, to].map(({ index }) => scenario.value.nodes[index]?.id);
  editing.value = edit((draft) => addPart(draft, "spillway", upper, lower));
}

export function Cascade({ isEmbedded = false }: { isEmbedded?: boolean }) {
  const [shown, tip] = [useSignal(WHOLE), useSignal<(Point & { label: string }) | null>(null)];
  const drag = useSignal<{ from: Point; to: Point; part?: Part; sheet?: Spot } | null>(null);
  const { width: across, height: down } = windowSize.value;
  const height = isEmbedded ? ROOM.embedded : Math.max(ROOM.least, down - (across < 640 ? ROOM.onPhone : ROOM.beside));
  const { frame, canvas, width, spots, locate } = useDrawing("schematic", {
    period: period.value,
    viewport: { ...shown.value, height },
  });
  useEffect(() => openings.subscribe(() => (shown.value = WHOLE)), []);

  const [sheet, isZoomed] = [spots.find((spot) => spot.kind === "sheet"), shown.value.zoom > 1];
  const partAt = (event: PointerEvent) => locate(event).under.find((spot): spot is Part => spot.kind !== "sheet");
  const isJoining = drag.value?.part?.kind === "node" && editing.value !== null && !isStale.value;
  const isDragged = ({ x, y }: Point) =>
    Math.hypot(x - (drag.value?.from.x ?? x), y - (drag.value?.from.y ?? y)) > DRAG;
  /** The point of a sheet that would be in the middle, if it were moved. */
  const centreOf = ({ area: [left, top, wide, tall] }: Spot, moved: Point): [number, number] => [
    (width / 2 - left - moved.x) / wide,
    ((canvas.current?.clientHeight ?? 0) / 2 - top - moved.y) / tall,
  ];
  const zoomBy = (factor: number, moved: Point = { x: 0, y: 0 }) => {
    const zoom = shown.value.zoom * factor;
    if (sheet) shown.value = zoom < 1.01 ? WHOLE : { zoom, centre: centreOf(sheet, moved) };
  };

  const move = (event: PointerEvent) => {
    const [{ x, y }, part, held] = [locate(event), partAt(event), drag.value];
    tip.value = part && !held ? { x, y, label: part.label } : null;
    if (canvas.current) canvas.current.style.cursor = part ? "pointer" : isZoomed ? "grab" : "";
    if (!held) return;
    drag.value = { ...held, to: { x, y } };
    if (isZoomed && !isJoining && held.sheet)
      shown.value = { ...shown.value, centre: centreOf(held.sheet, { x: x - held.from.x, y: y - held.from.y }) };
  };
  const press = (event: PointerEvent) => {
    if (event.button !== 0) return;
    drag.value = { from: locate(event), to: locate(event), part: partAt(event), sheet };
    canvas.current?.setPointerCapture(event.pointerId);
  };
  const release = (event: PointerEvent) => {
    const [from, to] = [drag.value?.part, partAt(event)];
    if (from && !isDragged(locate(event))) click(from);
    else if (isJoining && from && to?.kind === "node" && to.index !== from.index) join(from, to);
    [drag.value, tip.value] = [null, null];
  };
  const zoomAt = (event: MouseEvent) => {
    const { x, y } = locate(event);
    if (sheet?.index) zoomBy(ZOOM_STEP, { x: width / 2 - x, y: (canvas.current?.clientHeight ?? 0) / 2 - y });
  };
  /** Toward the node in focus, or else the one nearest the middle, so that the picture never closes in on nothing. */
  const zoomIn = () => {
    const toMiddle = ({ area: [left, top] }: Spot) => ({
      x: width / 2 - left,
      y: (canvas.current?.clientHeight ?? 0) / 2 - top,
    });
    const distance = (spot: Spot) =>
      !isZoomed && spot.index === focus.value ? 0 : Math.hypot(toMiddle(spot).x, toMiddle(spot).y);
    const [nearest] = spots.filter(({ kind }) => kind === "node").sort((a, b) => distance(a) - distance(b));
    zoomBy(ZOOM_STEP, nearest && toMiddle(nearest));
  };
  const pan = (event: KeyboardEvent) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    zoomBy(1, ARROWS[event.key]);
  };
  const description = spots.slice(1, MOST_DESCRIBED).map((spot) => spot.label);

  return (
    <div class="cascade">
      <figure class="picture" data-picture="schematic">
        <Caption id="schematic" title={t("The cascade")}>
          {Boolean(sheet?.index) && (
            <button type="button" onClick={zoomIn}>
              {t("Zoom in")}
            </button>
          )}
          {isZoomed && (
            <button type="button" onClick={() => zoomBy(1 / ZOOM_STEP)}>
              {t("Zoom out")}
            </button>
          )}
        </Caption>
        <div class="frame" ref={frame}>
          <canvas
            ref={canvas}
            role="img"
            class={isZoomed ? "is-zoomed" : undefined}
            tabIndex={isZoomed ? 0 : undefined}
            aria-label={[t("The cascade"), ...description].join(". ")}
            onPointerMove={move}
            onPointerDown={press}
            onPointerUp={release}
            onPointerCancel={() => (drag.value = null)}
            onPointerLeave={() => (tip.value = null)}
            onDblClick={zoomAt}
            onKeyDown={pan}
          />
          {isJoining && drag.value && (
            <svg class="new-link" aria-hidden="true">
              <line x1={drag.value.from.x} y1={drag.value.from.y} x2={drag.value.to.x} y2={drag.value.to.y} />
            </svg>
          )}
          {tip.value && <Tip {...tip.value} readout={[0, tip.value.label, []]} width={width} />}
        </div>
      </figure>
      <TimeBar />
    </div>
  );
}
