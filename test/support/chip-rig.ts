// One emulated board with a radio and a host's link to it. Benchmarks use this too, so it needs no test runner.
import { decodeAnswer, encodeView } from '../../shared/wire/messages.js';
import { LOOK } from '../../shared/wire/protocol.js';
import { PATIENCE_MS } from '../../host/boards/board-fleet.js';
import { flashBoard } from '../../host/boards/flash/flash.js';
import { imageOf } from '../../host/boards/flash/image.js';
import { Repl } from '../../host/boards/flash/repl.js';
import { withConnection } from '../../host/boards/flash/connection.js';
import { BOARD_KINDS, BOARDS } from '../../host/files/config/boards.js';
import { parseConfig } from '../../host/files/config/config.js';
import { seededRandom } from '../../host/model/random.js';
import { RobotLink } from '../../host/radio/link/link.js';
import { LinkPool } from '../../host/radio/link/pool.js';
import { ChipBoard } from '../../host/simulator/chip/board.js';
import { loadImage } from '../../host/simulator/chip/image.js';
import { loadUnicorn } from '../../host/simulator/chip/unicorn.js';
import { SimulatedRadio } from '../../host/simulator/radio/simulated.js';
import { sleep } from '../../host/system/clock.js';
import { VirtualClock } from '../../host/system/virtual-clock.js';

/** From PUCKJS_IMAGE and the like. */
export const IMAGE_FILES = Object.fromEntries(
  BOARD_KINDS.map((kind) => [kind, process.env[`${kind.toUpperCase()}_IMAGE`]]),
);

const KEY = '5a'.repeat(16) + 'c3'.repeat(16);

class ChipRig {
  clock = new VirtualClock();
  /** Every change of a pin, as `{ atMs, pin, value, freqHz }`. */
  pins = [];
  /** Hard faults, stack overflows, resets and what is not modelled, as `{ kind, atMs, detail }`. */
  incidents = [];
  key = KEY;
  #link;

  constructor(
    unicorn,
    image,
    {
      flash = image.flash,
      seed = 1,
      serialNumber = 0,
      timerSkew = 0,
      faults = {},
      onPin = undefined,
      i2cDevice = undefined,
    },
  ) {
    const { clock } = this;
    this.kind = image.kind;
    const random = seededRandom(seed, 'keys');
    this.entropy = (length) => Uint8Array.from({ length }, () => random() * 256);
    this.board = new ChipBoard({
      unicorn,
      kind: image.kind,
      flash,
      serialNumber,
      timerSkew,
      clock,
      random: seededRandom(seed, 'boards'),
      i2cDevice,
      onIncident: (incident) => this.incidents.push(incident),
      onPin: (pin, value, freqHz) => {
        this.pins.push({ atMs: clock.nowMs(), pin, value, freqHz });
        onPin?.(pin, value, freqHz);
      },
    });
    this.radio = new SimulatedRadio([this.board], { clock, random: seededRandom(seed, 'radio'), faults });
  }

  /** The host's link, which connects at its first request. */
  get link() {
    const { radio, clock, key, entropy } = this;
    const pool = new LinkPool(1, clock);
    return (this.#link ??= new RobotLink('0', { radio, clock, key, entropy, pool, patienceMs: PATIENCE_MS }));
  }

  /** A copy of all the flash, for the `flash` option of another rig. */
  snapshot() {
    return this.board.chip.memory.flash.slice();
  }

  wait(durationMs) {
    return this.clock.drive(sleep(this.clock, durationMs));
  }

  /** The job that `flash` would make of a robot with these keys in flash.config.json. */
  job({ robot = {}, robogramCode = undefined, driver = undefined } = {}) {
    const [config] = parseConfig(
      JSON.stringify({ robots: [{ name: 'ada', board: this.kind, ...robot }] }),
    ).robots;
    return {
      name: 'ada',
      address: '0',
      board: this.kind,
      image: imageOf(
        driver ? { ...config, wheels: { ...config.wheels, driver } } : config,
        this.key,
        robogramCode,
      ),
    };
  }

  /** Gives the result of the real `flashBoard`. */
  async flash(options = {}) {
    await this.hangUp();
    return this.clock.drive(flashBoard(this, this.job(options)));
  }

  /** On a board whose console is open, such as a blank one. */
  evaluate(expression) {
    const ask = async (connection) => {
      const repl = new Repl(connection, this.clock);
      await repl.open();
      return repl.evaluate(expression).finally(() => repl.close());
    };
    return this.clock.drive(withConnection(this, '0', ask));
  }

  request(type, body = undefined) {
    return this.clock.drive(this.link.request(type, body));
  }

  /** The answer, with the time from the view's first packet to it, and the worst stack and memory meanwhile. */
  async look(view) {
    if (!this.link.connected) await this.clock.drive(this.link.hold());
    this.board.restartFigures();
    const answer = decodeAnswer(await this.request(LOOK, encodeView(view)));
    const { slowestAnswerMs, ...figures } = this.board.figures;
    return { answer, ms: slowestAnswerMs, ...figures };
  }

  async hangUp() {
    if (this.#link) await this.clock.drive(this.#link.close());
    this.#link = undefined;
  }

  async close() {
    await this.radio.close();
    await this.board.close();
  }
}

/**
 * A blank board, switched on unless `isOn` is false. `image` is a kind of board or a file.
 * The other options are `flash`, `seed`, `serialNumber`, `timerSkew`, the radio's `faults`, `onPin` and `i2cDevice`.
 */
export async function blankRig(image, { isOn = true, ...options } = {}) {
  const rig = new ChipRig(await loadUnicorn(), loadImage(IMAGE_FILES[image] ?? image), options);
  if (isOn) await rig.board.powerOn();
  if (isOn && BOARDS[rig.kind].startupMs) await rig.wait(BOARDS[rig.kind].startupMs);
  return rig;
}

const snapshots = new Map();

/**
 * The same, booted and flashed with `robot` and `robogramCode`. `bootCode` is another program's, which runs ahead of the
 * firmware. Each such flash is done once, and then copied.
 */
export async function flashedRig(
  image,
  { robot = {}, robogramCode = undefined, driver = undefined, bootCode = undefined, ...options } = {},
) {
  const name = JSON.stringify([image, robot, robogramCode, driver, bootCode]);
  if (!snapshots.has(name)) {
    const rig = await blankRig(image);
    if (bootCode) await rig.evaluate(`require("Storage").write(".boot0",${JSON.stringify(bootCode)})`);
    const result = await rig.flash({ robot, robogramCode, driver }).finally(() => rig.close());
    if (result.outcome !== 'flashed') throw new Error(`${result.error}: ${JSON.stringify(rig.incidents)}`);
    snapshots.set(name, rig.snapshot());
  }
  const rig = await blankRig(image, { ...options, flash: snapshots.get(name) });
  // A host that came sooner would find no robot service, and use the UART.
  const latestMs = rig.clock.nowMs() + 3000;
  const { board } = rig;
  while (board.chip.isOn && !(board.offers('robot') && board.chip.isIdle) && rig.clock.nowMs() < latestMs)
    await rig.wait(50);
  return rig;
}
