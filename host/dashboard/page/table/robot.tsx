import { trailDashes, trailInk, xy } from '../../../export/drawing.js';
import type { RobotState } from './robot-state.js';
import { outerPx, sizeOnRobot } from './labels.js';

interface BodyProps {
  radiusPx: number;
  fault?: RobotState['fault'];
}

/** A disc, or a diamond for a Byzantine robot. One that is out of the run is struck through. */
export function Body({ radiusPx: r, fault }: BodyProps) {
  const [corner, stroke] = [r * 1.3, r * 0.95];
  if (fault === 'Byzantine')
    return <path class="body" d={`M0 ${-corner}L${corner} 0 0 ${corner} ${-corner} 0Z`} />;
  return (
    <>
      <circle class="body" r={r} />
      {fault && <path class="strike" d={`M${xy([-stroke, stroke])}L${xy([stroke, -stroke])}`} />}
    </>
  );
}

/** Rays, as of a lamp that is on: the sign of an activated robot. */
export function Rays({ radiusPx }: { radiusPx: number }) {
  const lengthPx = Math.min(5, radiusPx * 0.4);
  return (
    <circle
      class="rays"
      r={outerPx(radiusPx) + 2.5 + lengthPx / 2}
      pathLength={120}
      stroke-width={lengthPx}
    />
  );
}

/** A robot's own colour and dashes, for its trail and its rim. */
export const trailStyle = (robot: number) => ({ '--own': trailInk(robot), '--dashes': trailDashes(robot) });

export function nosePath(radiusPx: number): string {
  const [base, tip] = [radiusPx + 0.75, outerPx(radiusPx) - 0.75];
  return `M${xy([base, base - tip])}L${xy([tip, 0])}L${xy([base, tip - base])}Z`;
}

/** All of a robot that does not change within a round. */
export function Face({
  state: { name, fault, isActivated },
  radiusPx,
}: {
  state: RobotState;
  radiusPx: number;
}) {
  const namePx = sizeOnRobot(name, radiusPx);
  return (
    <>
      <title>{name}</title>
      <circle class="reach" r={outerPx(radiusPx) + 2} />
      {isActivated && <Rays radiusPx={radiusPx} />}
      <Body radiusPx={radiusPx} fault={fault} />
      {namePx && <text font-size={namePx}>{name}</text>}
    </>
  );
}

export function Height({ at, height }: { at: readonly [number, number]; height: number }) {
  const widthPx = 20 + 8 * String(height).length;
  return (
    <g class="height" transform={`translate(${xy(at)})`}>
      <rect y="-10" width={widthPx} height="20" rx="10" />
      <text x={widthPx / 2}>×{height}</text>
    </g>
  );
}
