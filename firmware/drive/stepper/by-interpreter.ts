// Steps the motors from JavaScript, on an Espruino before 2v29, which has no `timer` module. Both motors wait whenever
// the interpreter is busy, so the robot is slower but keeps its curve and its count of steps.
import { STEPS_PER_S } from '../../../shared/wire/drive.js';
import { pins } from '../wheels.js';
import { left, levels, type StepGenerator, right, type Rotor } from './rotors.js';

/** With the time that the interpreter takes to come round, this is a step at full speed. */
const SLOT_MS = 4;

/**
 * This is a closure, unlike the rest of the drive, so it costs no blocks on a board that never calls it, and a step
 * searches no globals, which would take longer than the step.
 */
export function byInterpreter(): StepGenerator {
  const later = setTimeout;
  const write = digitalWrite;
  const floor = Math.floor;
  const a = left;
  const b = right;
  const phases = new Uint8Array([levels & 15, (levels >> 4) & 15, (levels >> 8) & 15, levels >> 12]);
  const reversedPins = pins.slice().reverse();
  let slot: number;

  function takeSlot(): void {
    // An interval would make up for a delay with a burst of steps, which a motor cannot follow.
    slot = later(takeSlot, SLOT_MS);
    write(
      reversedPins,
      phases[floor((a.at += a.rate / STEPS_PER_S)) & 3] |
        (phases[floor((b.at += b.rate / STEPS_PER_S)) & 3] << b.pin),
    );
  }

  function count(rotor: Rotor): void {
    rotor.step = floor(rotor.at);
  }

  return {
    start: takeSlot,
    turnAt(rotor, rate) {
      count(rotor);
      rotor.rate = rate;
    },
    count,
    stop: () => clearTimeout(slot),
  };
}
