// For an Espruino before 2v29, which has no `timer` module. The motors wait whenever the interpreter is busy, both
// alike, so they are slower and keep their curve and their count.
import { STEPS_PER_S } from '../../../shared/wire/drive.js';
import { pins } from '../wheels.js';
import { left, levels, type Pacer, right, type Rotor } from './rotors.js';

/** With the time that the interpreter takes to come round, this is a step at full speed. */
const SLOT_MS = 4;

let slot: number;
/** Made once, so that no route leaves it as garbage. */
let takeSlot: () => void;

/** What a step needs is kept at hand, since a search of the globals takes longer than the step. */
function slotTaker(a: Rotor, b: Rotor, phases: Uint8Array, reversedPins: number[]): () => void {
  const later = setTimeout;
  const write = digitalWrite;
  const floor = Math.floor;
  return function again() {
    // An interval would make up for a delay with a burst of steps, which a motor cannot follow.
    slot = later(again, SLOT_MS);
    write(
      reversedPins,
      phases[floor((a.at += a.rate / STEPS_PER_S)) & 3] |
        (phases[floor((b.at += b.rate / STEPS_PER_S)) & 3] << b.pin),
    );
  };
}

function start(): void {
  takeSlot =
    takeSlot ||
    slotTaker(
      left,
      right,
      new Uint8Array([levels & 15, (levels >> 4) & 15, (levels >> 8) & 15, levels >> 12]),
      pins.slice().reverse(),
    );
  takeSlot();
}

function turnAt(rotor: Rotor, rate: number): void {
  count(rotor);
  rotor.rate = rate;
}

function count(rotor: Rotor): void {
  rotor.step = Math.floor(rotor.at);
}

function stop(): void {
  clearTimeout(slot);
}

export const byInterpreter: Pacer = { start, turnAt, count, stop };
