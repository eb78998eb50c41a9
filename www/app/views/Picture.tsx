/** The schematic or a chart on a canvas, with the shared cursor, values on hover, its table, and its downloads. */
import { type Signal, useSignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Readout, Spot } from "tailrace-engine";
import { download } from "../files/download.ts";
import { current, outline } from "../state/run.ts";
import { isDark, period, pixelRatio } from "../state/view.ts";
import { DataTable } from "./DataTable.tsx";

/** The charts whose x axis is the scenario's own periods. */
const IN_TIME = ["levels", "supply", "energy", "floods"];
const EXPORT_WIDTH = 720;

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

interface Props {
  id: string;
  /** A part was clicked; or, with `from`, another was dragged onto it. */
  onPick?: (spot: Spot, from?: Spot) => void;
}

export function Picture(props: Props) {
  const shown = current.value;
  const title = useMemo(
    () => (props.id === "schematic" ? "The cascade" : shown?.desk.title(props.id)),
    [shown, props.id],
  );
  return title ? <Figure {...props} title={title} /> : null;
}

function Figure({ id, title, onPick }: Props & { title: string }) {
  const [frame, canvas, pressed] = [
    useRef<HTMLDivElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<Spot | undefined>(undefined),
  ];
  const width = useWidth(frame).value;
  const spots = useSignal<Spot[]>([]);
  const tip = useSignal<{ x: number; y: number; readout: Readout } | null>(null);
  const showsTable = useSignal(false);
  const [shown, dark, ratio] = [current.value, isDark.value, pixelRatio.value];
  const drawnPeriod = id === "schematic" ? period.value : 0;

  // Each picture is drawn in a task of its own, so that several never add up to a long one.
  useEffect(() => {
    const timer = setTimeout(() => {
      if (!canvas.current || width < 100) return;
      const drawn = current.peek()?.desk.draw(canvas.current, id, { width, ratio, dark, period: drawnPeriod });
      canvas.current.style.height = `${drawn?.[0] ?? 0}px`;
      spots.value = drawn?.[1] ?? [];
    });
    return () => clearTimeout(timer);
  }, [shown, id, width, ratio, dark, drawnPeriod]);

  const plot = spots.value.find((spot) => spot.kind === "plot");
  const locate = (event: PointerEvent) => {
    const box = frame.current?.getBoundingClientRect();
    const [x, y] = [event.clientX - (box?.left ?? 0), event.clientY - (box?.top ?? 0)];
    const spot = spots.value.findLast(
      ({ area: [left, top, across, down] }) => x >= left && x <= left + across && y >= top && y <= top + down,
    );
    return { x, y, spot };
  };
  const point = (event: PointerEvent) => {
    const { x, y, spot } = locate(event);
    const along = plot ? (x - plot.area[0]) / plot.area[2] : 0;
    const readout: Readout | null | undefined =
      spot?.kind === "plot" ? current.peek()?.desk.read(id, along, dark) : spot && [spot.index, spot.label, []];
    tip.value = readout ? { x, y, readout } : null;
    if (readout && spot?.kind === "plot" && IN_TIME.includes(id)) period.value = readout[0];
    if (canvas.current) canvas.current.style.cursor = onPick && spot && spot.kind !== "plot" ? "pointer" : "";
    return spot;
  };
  const release = (event: PointerEvent) => {
    const [{ spot }, from] = [locate(event), pressed.current];
    pressed.current = undefined;
    if (onPick && event.pointerType === "mouse") tip.value = null;
    if (spot && from && spot.kind !== "plot")
      onPick?.(spot, from.kind === spot.kind && from.index === spot.index ? undefined : from);
  };
  const savePng = () => {
    const copy = document.createElement("canvas");
    shown?.desk.draw(copy, id, { width: EXPORT_WIDTH, ratio: 2, dark: false, period: period.peek() });
    copy.toBlob((blob) => download(title, "png", blob));
  };
  const description =
    id === "schematic"
      ? spots.value
          .map((spot) => spot.label)
          .slice(0, 40)
          .join(". ")
      : "Its values are under Table.";

  return (
    <figure class="picture" data-picture={id}>
      <figcaption>
        <h2>{title}</h2>
        <span class="tools">
          {id !== "schematic" && (
            <button
              type="button"
              aria-pressed={showsTable.value}
              aria-label={`Table of ${title}`}
              onClick={() => (showsTable.value = !showsTable.value)}
            >
              Table
            </button>
          )}
          <button
            type="button"
            aria-label={`SVG of ${title}`}
            onClick={() => download(title, "svg", shown?.desk.svg(id, EXPORT_WIDTH, period.peek()))}
          >
            SVG
          </button>
          <button type="button" aria-label={`PNG of ${title}`} onClick={savePng}>
            PNG
          </button>
        </span>
      </figcaption>
      <div class="frame" ref={frame}>
        <canvas
          ref={canvas}
          role="img"
          aria-label={`${title}. ${description}`}
          onPointerMove={point}
          onPointerDown={(event) => (pressed.current = point(event))}
          onPointerUp={release}
          onPointerLeave={(event) => {
            if (event.pointerType === "mouse") tip.value = null;
          }}
        />
        {plot && IN_TIME.includes(id) && <Cursor area={plot.area} />}
        {tip.value && <Tip {...tip.value} width={width} />}
      </div>
      {showsTable.value && <DataTable id={`chart:${id}`} isUntitled />}
    </figure>
  );
}

function Cursor({ area: [left, top, width, height] }: { area: Spot["area"] }) {
  const step = width / (outline.value?.periods ?? 1);
  return (
    <div
      class="cursor"
      style={{
        left: `${left + period.value * step}px`,
        top: `${top}px`,
        width: `${Math.max(step, 2)}px`,
        height: `${height}px`,
      }}
    />
  );
}

function Tip({ x, y, width, readout: [, title, readings] }: { x: number; y: number; width: number; readout: Readout }) {
  const side =
    x > width / 2
      ? { right: `${Math.max(0, Math.min(width - x + 12, width - 260))}px` }
      : { left: `${Math.max(0, Math.min(x + 12, width - 260))}px` };
  return (
    <div class="tip" style={{ top: `${y + 14}px`, ...side }}>
      <b>{title}</b>
      {readings.slice(0, 16).map(({ name, value, colour }) => (
        <div key={name}>
          <i style={{ background: colour }} />
          {name}
          <span>{value}</span>
        </div>
      ))}
    </div>
  );
}
