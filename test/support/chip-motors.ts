// Drives an emulated board and reads what its pins did. The benchmark uses this too.
import {
  CORRECTION,
  CORRECTION_MS,
  decodeReport,
  encodeCorrection,
  encodeWaypoints,
  FOLLOW,
  HALT,
  STEPS_PER_S,
} from '../../shared/wire/drive.js';
import { encodeView } from '../../shared/wire/messages.js';
import { FIRST_PART, LOOK, PROOF } from '../../shared/wire/protocol.js';
import { seededRandom } from '../../host/model/random.js';
import { BOARDS } from '../../host/files/config/boards.js';
import { driveSpec } from '../../host/files/config/drive.js';
import { DRIVES, kindOfDrive } from '../../host/files/config/drives.js';
import { loadDrivers } from '../../host/boards/driver/load.js';
import { tapPinsOf } from '../../host/boards/driver/stand-ins.js';
import { simulated } from '../../host/simulator/local-fleet.js';
import { KITS, MotorBoard } from '../../host/simulator/physics/kits.js';
import { Wheels } from '../../host/table/drive/wheels.js';
import { flashedRig } from './chip-rig.js';
import { cocircularView } from './views.js';

export const FOUR_WIRE = { left: [14, 15, 16, 17], right: [28, 29, 30, 31] };
const PINS = {
  stepper: { left: [28, 29], right: [30, 31], enable: 1 },
  servo: { left: [30], right: [31] },
  dc: { left: [28, 29], right: [30, 31] },
  'pwm-dir': { left: [28, 29], right: [30, 31] },
};

/** Whether a drive can be built on a kind of board. */
export const fits = (drive, kind) => (DRIVES[kindOfDrive(drive)].board ?? kind) === kind;

/** A rig with a drive, connected, with the host's `wheels` at the origin. */
export async function wheeledRig(kind, drive, { pins = PINS[drive], ...options } = {}) {
  // D1 is a free pin only on Puck.js.
  if (pins?.enable && kind === 'mdbt42q') pins = { ...pins, enable: 3 };
  // `kind` may be the file of another build for Puck.js.
  const { freePins } = BOARDS[kind] ?? BOARDS.puckjs;
  if (pins && ![...pins.left, ...pins.right].every((pin) => freePins.includes(pin))) {
    const spare = [...freePins].reverse();
    const [left, right] = [pins.left, pins.right].map((side) => side.map(() => spare.shift()));
    pins = { left, right, enable: pins.enable && spare.shift() };
  }
  const named = (numbers) => numbers.map((pin) => `D${pin}`);
  const config = pins && {
    left: named(pins.left),
    right: named(pins.right),
    enable: pins.enable && `D${pins.enable}`,
  };
  const [spec] = (await loadDrivers([{ spec: driveSpec(drive, pins) }])).specs;
  // A kit's motors are noted as if each had a pin.
  const outputs = [0, 0];
  const note = (side, value) => {
    if (value !== outputs[side]) rig.pins.push({ atMs: rig.clock.nowMs(), pin: KIT_MOTORS[side], value });
    outputs[side] = value;
  };
  const motorBoard = KITS[drive] && new MotorBoard(KITS[drive], note);
  const { driver } = simulated(spec);
  const rig = await flashedRig(kind, {
    robot: { drive, pins: config },
    driver,
    ...options,
    i2cDevice: motorBoard?.onLines,
  });
  await rig.clock.drive(rig.link.hold());
  return Object.assign(rig, { spec, motorBoard, wheels: new Wheels(rig.link, rig.clock, spec, [0, 0, 0]) });
}

const KIT_MOTORS = ['left motor', 'right motor'];

/** When the last pin of the drive went low, or Infinity if one is not. */
export function offAtMs({ kind, pins: changes, spec: { pins, driver } }) {
  const numbers = driver ? tapPinsOf(kind) : [...pins.left, ...pins.right, pins.enable];
  const names = [...numbers.map((pin) => `D${pin}`), ...KIT_MOTORS];
  const lasts = names.map((name) => changes.findLast(({ pin }) => pin === name)).filter(Boolean);
  return lasts.some(({ value }) => value) ? Infinity : Math.max(...lasts.map(({ atMs }) => atMs));
}

/** A stepper's steps, as `{ atMs, way }`. A field that skips a phase has the way 0. */
export function stepsOf({ pins: changes, spec: { pins } }, side) {
  const own = pins[side].map((pin) => `D${pin}`);
  const fields = own.length === 4 ? ['1100', '0110', '0011', '1001'] : ['11', '01', '00', '10'];
  const levels = {};
  const steps = [];
  let phase = 0;
  for (const [i, { pin, value, atMs }] of changes.entries()) {
    levels[pin] = value;
    // A rotor follows no pattern that is gone within a millisecond.
    const isPassing = changes[i + 1]?.atMs - atMs < 1;
    if (isPassing || (pins.enable && !levels[`D${pins.enable}`])) continue;
    const field = fields.indexOf(own.map((name) => levels[name] ?? 0).join(''));
    if (field < 0 || field === phase) continue;
    const changedAtMs = changes.findLast((change, j) => j <= i && own.includes(change.pin)).atMs;
    steps.push({ atMs: changedAtMs, way: [0, 1, 0, -1][(field - phase) & 3] });
    phase = field;
  }
  return steps;
}

export const net = (steps) => steps.reduce((sum, { way }) => sum + way, 0);

export const gapsMs = (steps) => steps.slice(1).map(({ atMs }, i) => atMs - steps[i].atMs);

/** The slowest kind of view. */
const SLOW_VIEW = cocircularView(seededRandom(1), 64);

const flood = (type, packets) => (rig) => {
  for (let i = 0; i < packets; i++) rig.link.send(type, new Uint8Array(16));
};

/** What a board may be given to do just after the host's last word. None of it is a word. */
export const CHORES = {
  nothing: () => {},
  'a view of 64 towers': (rig) => void rig.link.request(LOOK, encodeView(SLOW_VIEW)).catch(() => {}),
  'a handshake': flood(PROOF, 1),
  'a flood of handshakes': flood(PROOF, 40),
  'a dozen parts': flood(FIRST_PART, 12),
  'a flood of parts': flood(FIRST_PART, 200),
};

/**
 * From the host's sending of its last word to the last pin going low. The robot weaves, so that every tick has
 * work to do, and the last word comes `phaseMs` into a tick.
 */
export async function stopTimeMs(rig, chore, phaseMs) {
  const correction = (turnRad) => encodeCorrection([0, 0, turnRad]);
  await rig.request(FOLLOW, Uint8Array.of(...correction(0), ...encodeWaypoints([8000, 0])));
  for (const turnRad of [0.05, -0.05]) {
    rig.link.send(CORRECTION, correction(turnRad));
    await rig.wait(CORRECTION_MS);
  }
  await rig.wait(phaseMs);
  if (offAtMs(rig) < Infinity) throw new Error('The motors are not running.');
  const lastWordMs = rig.clock.nowMs();
  rig.link.send(CORRECTION, correction(0.3));
  chore(rig);
  await rig.wait(600);
  return offAtMs(rig) - lastWordMs;
}

/** For a rig's `bootCode`. Its watch comes before the firmware's, so the button hangs the interpreter. */
export const HANG_AT_BUTTON = 'setWatch(function(){for(;;);},BTN1,{edge:"rising",debounce:0})';

export const CRASHES = {
  'a hang': (rig) => rig.board.pressButton(20),
  // A jump to nowhere, from whatever instruction the processor has reached.
  'a hard fault': (rig) => void (rig.board.chip.processor.pc = 0x30000001),
};

/** A user's driver for a motor board that keeps its speed. A pulse on one pin starts it, and on the other stops it. */
export function latchOn(kind) {
  const [start, stop] = BOARDS[kind].freePins.slice(-4, -2);
  const pulse = (pin) => `function(){digitalWrite(${pin},1);digitalWrite(${pin},0)}`;
  const pulsesOn = (rig, pin) => rig.pins.filter((change) => change.pin === `D${pin}` && change.value);
  return {
    driver: { file: 'latch.js', code: `return{setup:function(){},set:${pulse(start)},stop:${pulse(stop)}}` },
    offAtMs: (rig) =>
      pulsesOn(rig, stop).find(({ atMs }) => atMs > pulsesOn(rig, start).at(-1).atMs)?.atMs ?? Infinity,
  };
}

/** From a crash, `phaseMs` into a tick, until the motors are off. The host goes on sending corrections. */
export async function crashStopMs(rig, crash, phaseMs = 0, offAt = offAtMs) {
  const correction = encodeCorrection([0, 0, 0]);
  await rig.request(FOLLOW, Uint8Array.of(...correction, ...encodeWaypoints([8000, 0])));
  const correctFor = async (durationMs) => {
    rig.link.send(CORRECTION, correction);
    await rig.wait(durationMs);
  };
  for (const durationMs of [CORRECTION_MS, CORRECTION_MS, phaseMs]) await correctFor(durationMs);
  if (offAt(rig) < Infinity) throw new Error('The motors are not running.');
  const crashAtMs = rig.clock.nowMs();
  crash(rig);
  while (offAt(rig) === Infinity && rig.clock.nowMs() < crashAtMs + 8000) await correctFor(CORRECTION_MS);
  return offAt(rig) - crashAtMs;
}

/** Steppers on a straight leg, while a tracker's noise turns the correction by up to `noiseRad`. */
export async function straightRun(rig, noiseRad, forMs = 2000) {
  const random = seededRandom(1, 'noise');
  const fromMs = rig.clock.nowMs();
  function correction() {
    const turnRad = (2 * random() - 1) * noiseRad;
    // About a point that keeps up with the robot, or the noise would grow along the leg.
    const pivotMm = 72 * Math.floor((rig.clock.nowMs() - fromMs) / 2000);
    return encodeCorrection([0, -turnRad * pivotMm, turnRad]);
  }
  await rig.request(FOLLOW, Uint8Array.of(...correction(), ...encodeWaypoints([8000, 0])));
  while (rig.clock.nowMs() < fromMs + forMs) {
    rig.link.send(CORRECTION, correction());
    await rig.wait(CORRECTION_MS);
  }
  const toMs = rig.clock.nowMs();
  const { odometry } = decodeReport(await rig.request(HALT));
  const [left, right] = ['left', 'right'].map((side) => stepsOf(rig, side));
  // Past the ramp.
  const steady = [left, right].map((steps) =>
    steps.filter(({ atMs }) => atMs > fromMs + 500 && atMs <= toMs),
  );
  const mmPerStep = rig.spec.fullSpeedMmPerS[0] / STEPS_PER_S;
  const mmPerS = (1000 * mmPerStep * steady.flat().length) / 2 / (toMs - fromMs - 500);
  return { left, right, odometry, mmPerStep, mmPerS, gaps: steady.flatMap(gapsMs) };
}
