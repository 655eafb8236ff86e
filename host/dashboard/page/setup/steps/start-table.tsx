// The table from above, on which the robots' starts are dragged.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { CORNERS } from '../../../../camera/corners.js';
import { shortened, trailInk } from '../../../../export/drawing.js';
import type { FleetConfig, RobotConfig } from '../../../../files/config/config.js';
import { bearing, boxOf, clamp, inset, toDegrees, toRadians } from '../../../../model/geometry.js';
import type { Point, Pose } from '../../../../model/types.js';
import { hasBody } from '../tracking.js';

interface Props {
  readonly config: FleetConfig;
  readonly robots: readonly RobotConfig[];
  readonly poses: readonly Pose[];
  readonly selected: number;
  readonly showsCorners: boolean;
  readonly disabled: boolean;
  onSelect(robot: number): void;
  onMove(robot: number, pose: Pose): void;
}

/** Starts snap to what a ruler and a protractor measure easily. */
const STEP_MM = 10;
const STEP_DEG = 15;
const BORDER_PX = 26;
const LEAST_RADIUS_PX = 7;
/** What a finger can hit. */
const REACH_PX = 16;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

const snapped = (value: number, step: number) => Math.round(value / step) * step;
const placeOf = (x: number, y: number) => `${Math.round(x)}, ${Math.round(y)}`;

function useSizePx() {
  const ref = useRef<HTMLDivElement>(null);
  const [sizePx, setSizePx] = useState<Point>([300, 200]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSizePx([contentRect.width, contentRect.height]),
    );
    observer.observe(ref.current!);
    return () => observer.disconnect();
  }, []);
  return { ref, sizePx };
}

export function StartTable({
  config,
  robots,
  poses,
  selected,
  showsCorners,
  disabled,
  onSelect,
  onMove,
}: Props) {
  const { widthMm, heightMm } = config.table;
  const { ref, sizePx } = useSizePx();
  const [held, setHeld] = useState<{ robot: number; pose: Pose }>();
  const pxAMm = Math.max(
    1e-3,
    Math.min((sizePx[0] - 2 * BORDER_PX) / widthMm, (sizePx[1] - 2 * BORDER_PX) / heightMm),
  );
  const [widthPx, heightPx] = [widthMm * pxAMm, heightMm * pxAMm];
  const [left, top] = [(sizePx[0] - widthPx) / 2, (sizePx[1] - heightPx) / 2];
  const radiusMm = robots.some(hasBody) ? config.robotDiameterMm / 2 : 0;
  const radiusPx = Math.max(LEAST_RADIUS_PX, radiusMm * pxAMm);
  const allowed = inset(boxOf([widthMm, heightMm]), radiusMm && snapped(radiusMm, STEP_MM) + STEP_MM);
  const placed = (x: number, y: number, headingRad: number): Pose => [
    ...clamp([snapped(x, STEP_MM), snapped(y, STEP_MM)], allowed),
    headingRad,
  ];

  function mmOf({ clientX, clientY }: PointerEvent): Point {
    const box = ref.current!.getBoundingClientRect();
    return [(clientX - box.left - left) / pxAMm, heightMm - (clientY - box.top - top) / pxAMm];
  }

  function drag(down: PointerEvent, robot: number, isTurning: boolean) {
    down.stopPropagation();
    onSelect(robot);
    if (disabled || down.button !== 0) return;
    const target = down.currentTarget as SVGElement;
    const [[x, y, headingRad], from] = [poses[robot], mmOf(down)];
    let pose: Pose | undefined;
    target.setPointerCapture(down.pointerId);
    target.onpointermove = (event) => {
      // A click that slips a little only selects.
      if (!pose && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < 3) return;
      const at = mmOf(event);
      pose = isTurning
        ? [x, y, toRadians(snapped(toDegrees(bearing([x, y], at)), STEP_DEG))]
        : placed(x + at[0] - from[0], y + at[1] - from[1], headingRad);
      setHeld({ robot, pose });
    };
    target.onpointerup = target.onpointercancel = ({ type }) => {
      target.onpointermove = target.onpointerup = target.onpointercancel = null;
      setHeld(undefined);
      if (pose && type === 'pointerup') onMove(robot, pose);
    };
  }

  function onKeyDown(event: KeyboardEvent, robot: number) {
    const [way, [x, y, headingRad]] = [ARROWS[event.key], poses[robot]];
    if (!way || disabled) return;
    event.preventDefault();
    const stepMm = STEP_MM * (event.shiftKey ? 10 : 1);
    onMove(robot, placed(x + way[0] * stepMm, y + way[1] * stepMm, headingRad));
  }

  const shown = held ? poses.with(held.robot, held.pose) : poses;
  const gridMm = widthMm + heightMm > 8000 ? 1000 : 100;
  const lines = (lengthMm: number, line: (px: number) => string) =>
    Array.from({ length: Math.ceil(lengthMm / gridMm) - 1 }, (_, i) => line((i + 1) * gridMm * pxAMm)).join(
      '',
    );
  return (
    <div
      ref={ref}
      class="start-table"
      style={{ aspectRatio: Math.min(2.5, Math.max(1, widthMm / heightMm)) }}
    >
      <svg role="group" aria-label="The table from above">
        <g transform={`translate(${left} ${top})`}>
          <rect class="cloth" width={widthPx} height={heightPx} rx="3" />
          <path
            class="squares"
            d={
              lines(widthMm, (x) => `M${x} 0v${heightPx}`) +
              lines(heightMm, (y) => `M0 ${heightPx - y}h${widthPx}`)
            }
          />
          <text class="edge-label" x={widthPx / 2} y={heightPx + 17}>
            {widthMm} mm, the edge nearest you
          </text>
          <text class="edge-label" transform={`translate(-9 ${heightPx / 2}) rotate(-90)`}>
            {heightMm} mm
          </text>
          {showsCorners &&
            CORNERS.map(({ x, y }, id) => (
              <g class="corner" transform={`translate(${x * widthPx} ${(1 - y) * heightPx})`}>
                <rect x="-13" y="-13" width="26" height="26" rx="2" />
                <text y="5">{id}</text>
              </g>
            ))}
          {shown.map(([x, y, headingRad], robot) => {
            const { name, wheels, start } = robots[robot];
            return (
              <g
                class={`start ${robot === selected ? 'chosen' : ''} ${start || !wheels ? '' : 'unset'}`}
                style={{ '--own': trailInk(robot) }}
                transform={`translate(${x * pxAMm} ${heightPx - y * pxAMm})`}
                role="button"
                tabindex={0}
                aria-label={`${name} starts at ${placeOf(x, y)} mm`}
                aria-pressed={robot === selected}
                onFocus={() => onSelect(robot)}
                onPointerDown={(event) => drag(event, robot, false)}
                onKeyDown={(event) => onKeyDown(event, robot)}
              >
                <circle class="grip" r={Math.max(REACH_PX, radiusPx)} />
                <circle class="disc" r={radiusPx} />
                {wheels && (
                  <g transform={`rotate(${-toDegrees(headingRad)})`}>
                    <path
                      class="heading"
                      d={`M${radiusPx * 0.8} 0L${-radiusPx * 0.3} ${radiusPx / 2}v${-radiusPx}z`}
                    />
                    {robot === selected && (
                      <g class="turner" onPointerDown={(event) => drag(event, robot, true)}>
                        <path d={`M${radiusPx} 0h18`} />
                        <circle class="grip" cx={radiusPx + 24} r={REACH_PX - 2} />
                        <circle class="knob" cx={radiusPx + 24} r="6" />
                      </g>
                    )}
                  </g>
                )}
              </g>
            );
          })}
          {shown.map(([x, y], robot) => (
            <text
              class="start-name"
              x={x * pxAMm}
              y={heightPx - y * pxAMm + radiusPx + 14}
              aria-hidden="true"
            >
              {held?.robot === robot ? placeOf(x, y) : shortened(robots[robot].name, 14)}
            </text>
          ))}
        </g>
      </svg>
    </div>
  );
}
