// What driving costs a board: time on the real interpreter, in units of one turn of an empty loop.
import { firmwareBundle } from '../host/boards/bundle.js';
import { DRIVE_KINDS, driveSpec } from '../host/files/config/drive.js';
import { findEspruino } from '../host/system/programs.js';
import { CORRECTION_MS, STEPS_PER_S, TICK_MS } from '../shared/wire/drive.js';
import { underWay } from '../test/support/drive-script.js';
import { interpret } from '../test/support/interpreter.js';

/** Espruino's own figure for its nRF52 boards. */
const BOARD_LOOPS_PER_S = 4000;
const TRIALS = 600;
const TICKS_PER_S = 1000 / TICK_MS;
const STEPS_PER_TICK = STEPS_PER_S / TICKS_PER_S;

if (!findEspruino()) {
  console.error('This benchmark needs the desktop Espruino (ESPRUINO_BIN, or espruino-desktop).');
  process.exit(3);
}

/** Timers are fired by hand, and a cheap built-in stands for the pins. */
const HARDWARE = `
  var next;
  global.digitalWrite = global.analogWrite = global.clearTimeout = isNaN;
  global.setTimeout = global.setInterval = function (f, ms) { if (ms <= ${TICK_MS}) next = f; return 1; };`;

/** The quickest of many short trials, taken in turn so that other work on the machine favours no statement. */
function timing(trials: [statement: string, times: number][]): string {
  const timed = trials.map(
    ([statement, times], index) => `
      var start = getTime();
      for(var i=0;i<${times};i++)${statement};
      least[${index}] = Math.min(least[${index}] || 1e9, (getTime() - start) * 1e6 / ${times});`,
  );
  return `
    (function (i, least) {
      for (var trial = 0; trial < ${TRIALS}; trial++) { ${timed.join('')} }
      print("microseconds", JSON.stringify(least));
    })(0, []);`;
}

const rows: Record<string, object> = {};
for (const kind of DRIVE_KINDS) {
  const timersPerTick = kind === 'stepper' ? STEPS_PER_TICK : 1;
  const timings = timing([
    ['', 200],
    ['next()', timersPerTick],
    ['write(correction)', 2],
  ]);
  const output = await interpret(HARDWARE + underWay(driveSpec(kind), [8000, 900]) + timings);
  if (output.includes('Uncaught')) throw new Error(output);
  const [loop, timer, correction] = JSON.parse(/microseconds (.*)/.exec(output)![1]) as number[];
  const boardMs = (us: number) => (us / loop - 1) * (1000 / BOARD_LOOPS_PER_S);
  const [tickMs, correctionMs] = [timersPerTick * boardMs(timer), boardMs(correction)];
  const listeningShare = correctionMs / CORRECTION_MS;
  const keptShare = (TICK_MS * (1 - listeningShare)) / (TICK_MS + tickMs);
  rows[kind] = {
    bytes: firmwareBundle(kind).length,
    'a tick with its steps and report, ms': tickMs.toFixed(1),
    'a correction, ms': correctionMs.toFixed(1),
    // A stepper's clock stands still while the board works. The others' motors run on.
    'least speed, mm/s': (driveSpec(kind).topSpeedMmPerS * (kind === 'stepper' ? keptShare : 1)).toFixed(0),
  };
}
console.log(`Estimated for a board that runs ${BOARD_LOOPS_PER_S} turns of an empty loop a second.`);
console.table(rows);
