import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { samePoint } from '../../../model/spectrum.js';
import type { Point } from '../../../model/types.js';
import { between, type Box, mix } from '../../../model/geometry.js';
import { Viewport } from '../../../export/drawing.js';

const GLIDE_MS = 350;

export const ease = (part: number): number => {
  const t = Math.min(Math.max(part, 0), 1);
  return t * t * (3 - 2 * t);
};

/** An element's size in sixteenths of a rem, so that a drawing grows with the text on a large screen. */
export function useSize(element: RefObject<Element | null>): Point | undefined {
  const [size, setSize] = useState<Point>();
  useLayoutEffect(() => {
    const measure = () => {
      const unitPx = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      const { width, height } = element.current!.getBoundingClientRect();
      const next: Point = [width / unitPx, height / unitPx];
      if (width > 0 && height > 0) setSize((size) => (String(size) === String(next) ? size : next));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  return size;
}

function stillSuits(viewport: Viewport, wanted: Viewport, { least, most }: Box): boolean {
  const isInside = (point: Point) =>
    viewport.px(point).every((at, axis) => at >= 8 && at <= viewport.size[axis] - 8);
  return viewport.scale > 0.5 * wanted.scale && isInside(least) && isInside(most);
}

const isSame = (p: Viewport, q: Viewport): boolean => p.scale === q.scale && samePoint(p.centre, q.centre);

/** Frames `box`, gliding there. While `subject` stays the same, the picture holds still as long as it can. */
export function useViewport(box: Box, size: Point, marginPx: number, subject: string): Viewport {
  const wanted = Viewport.fitting(box, size, marginPx);
  const [, redraw] = useState(0);
  const transition = useRef({ subject, from: wanted, to: wanted, startMs: -Infinity });
  const nowMs = performance.now();
  const last = transition.current;
  if (last.to.size !== size) {
    transition.current = { subject, from: wanted, to: wanted, startMs: -Infinity };
  } else if (last.subject !== subject || !(stillSuits(last.to, wanted, box) || isSame(last.to, wanted))) {
    transition.current = {
      subject,
      from: last.to,
      to: wanted,
      startMs: isSame(last.to, wanted) ? -Infinity : nowMs,
    };
  }
  const { from, to, startMs } = transition.current;
  const part = ease((nowMs - startMs) / GLIDE_MS);
  useLayoutEffect(() => {
    if (part === 1) return;
    const frame = requestAnimationFrame(redraw);
    return () => cancelAnimationFrame(frame);
  });
  return part === 1
    ? to
    : new Viewport(size, between(from.centre, to.centre, part), mix(from.scale, to.scale, part));
}
