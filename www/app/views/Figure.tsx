/** What a chart and the schematic share: a caption with downloads, a canvas that knows its parts, and values on hover. */

import type { ComponentChildren, RefObject } from "preact";
import { useRef } from "preact/hooks";
import type { Look, Readout, Spot } from "tailrace-engine";
import { download } from "../files/download.ts";
import { t } from "../language.ts";
import { isDark, period, pixelRatio } from "../state/view.ts";
import { useDashboard, useReading, useWidth } from "./hooks.ts";

const EXPORT_WIDTH = 720;
/** A press that moves further than this many pixels is a drag, and no click. */
export const DRAG = 6;

export interface Point {
  x: number;
  y: number;
}

export interface Drawing {
  frame: RefObject<HTMLDivElement | null>;
  canvas: RefObject<HTMLCanvasElement | null>;
  width: number;
  spots: Spot[];
  /** Where a pointer is, and the parts under it, topmost first. */
  locate(event: MouseEvent): Point & { under: Spot[] };
}

export function useDrawing(id: string, own: Pick<Look, "period" | "viewport"> = {}): Drawing {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const look = { ...own, width: useWidth(frame).value, ratio: pixelRatio.value, dark: isDark.value };
  const drawn = useReading(
    (dashboard) => {
      if (!canvas.current || look.width < 100) return [];
      const [height = 0, spots = []] = dashboard.draw(canvas.current, id, look) ?? [];
      canvas.current.style.height = `${height}px`;
      return spots;
    },
    [id, JSON.stringify(look)],
  );
  const spots = drawn ?? [];
  const locate = ({ clientX, clientY }: MouseEvent) => {
    const box = frame.current?.getBoundingClientRect();
    const [x, y] = [clientX - (box?.left ?? 0), clientY - (box?.top ?? 0)];
    const holds = ({ area: [left, top, across, down] }: Spot) =>
      x >= left && x <= left + across && y >= top && y <= top + down;
    return { x, y, under: spots.filter(holds).reverse() };
  };
  return { frame, canvas, width: look.width, spots, locate };
}

export function Caption({ id, title, children }: { id: string; title: string; children?: ComponentChildren }) {
  const dashboard = useDashboard();
  const savePng = () => {
    const copy = document.createElement("canvas");
    dashboard()?.draw(copy, id, { width: EXPORT_WIDTH, ratio: 2, dark: false, period: period.peek() });
    copy.toBlob((blob) => download(title, "png", blob));
  };
  return (
    <figcaption>
      <h2>{title}</h2>
      <span class="tools">
        {children}
        <button
          type="button"
          aria-label={t("SVG of {title}", { title })}
          onClick={() => download(title, "svg", dashboard()?.svg(id, EXPORT_WIDTH, period.peek()))}
        >
          SVG
        </button>
        <button type="button" aria-label={t("PNG of {title}", { title })} onClick={savePng}>
          PNG
        </button>
      </span>
    </figcaption>
  );
}

export function Tip({
  x,
  y,
  width,
  readout: [, title, readings],
}: {
  x: number;
  y: number;
  width: number;
  readout: Readout;
}) {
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
