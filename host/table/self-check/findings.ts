// What the self-check tells the user. A cause completes "NAME is dropped: ".
import { toDegrees, wrapRad } from '../../model/geometry.js';
import type { Miswiring } from './test-drive.js';

export function wiringCause(miswiring: Miswiring): string {
  if (miswiring.kind === 'crossed') {
    return (
      "its wiring makes it turn the wrong way, so its motors' plugs are crossed or both motors are reversed. " +
      'Swap the left plug with the right, or for servos calibrate it.'
    );
  }
  const { kind, side } = miswiring;
  return kind === 'reversed'
    ? `its wiring is reversed: its ${side} motor runs backwards. Swap that motor's leads, or calibrate the robot.`
    : `its ${side} wheel hardly turns. Check that motor's wiring and its pins in the config, and free the wheel.`;
}

export const BROWNOUT_CAUSE =
  'its board resets whenever its motors start, so its power supply is too weak. ' +
  'Fit fresh batteries, or give the motors a supply of their own.';

export const stuckCause = (tries: number, isCramped = false): string =>
  `stalled ${tries} times in a row, and no marker follows its wheels. ` +
  "Free its wheels, check its motors' battery and plugs, and see that it carries one of this fleet's markers." +
  (isCramped
    ? ' It may have had too little room to be tested in, so stand it clear of the others and the edge.'
    : '');

export const stillNotice = (names: readonly string[]): string =>
  `The tracker does not see ${names.join(', ')} move. Are the motors switched on? The self-check goes on trying.`;

export const EVERY_ROBOT_CROSSED =
  "Every robot turns the wrong way, so the tracker may be at fault. Its picture must not be mirrored, and its headings must grow anticlockwise. If they do, swap each robot's left plug with its right.";

export const markerNote = (name: string, owner: string): string =>
  name === owner
    ? `${name} has its own marker again.`
    : `${name} carries the marker of ${owner}. That is allowed for.`;

export function turnNote(name: string, turnRad: number): string {
  const degrees = 5 * Math.round(toDegrees(wrapRad(turnRad)) / 5);
  if (degrees === 0) return `The marker on ${name} points forwards again.`;
  const way = degrees > 0 ? 'anticlockwise' : 'clockwise';
  const turn = Math.abs(degrees) === 180 ? 'half round' : `${Math.abs(degrees)} degrees ${way}`;
  return `The marker on ${name} is turned ${turn}. That is allowed for.`;
}

export function speedNote(name: string, share: number): string {
  const speed = `about ${5 * Math.round(20 * share)}% of its calibrated speed`;
  return share < 1
    ? `${name} is slow: it drives at ${speed}. That is allowed for, but its battery may be weak.`
    : `${name} is fast: it drives at ${speed}. That is allowed for, but calibrate it to be safe.`;
}
