import { describe, expect, onTestFinished, vi } from 'vitest';
import { driveSpec } from '../../../host/files/config/drive.js';
import { DRIVE_KINDS, DRIVES } from '../../../host/files/config/drives.js';
import { Wheels } from '../../../host/table/drive/wheels.js';
import { espruinoFleet } from '../../../host/simulator/espruino.js';
import { Body } from '../../../host/simulator/physics/body.js';
import { underWay } from '../../support/drive-script.js';
import { interpret } from '../../support/interpreter.js';
import { espruinoTest } from '../../support/needs.js';
import { distance } from '../../../host/model/geometry.js';

const test = espruinoTest();

/** Timers in a time of their own, so that the result does not depend on how busy the machine is. */
const HARDWARE = `
  var nowMs = 0, timers = {}, ids = 0;
  global.getTime = function () { return nowMs / 1000; };
  global.setTimeout = function (f, ms) { timers[++ids] = { f: f, at: nowMs + ms }; return ids; };
  global.setInterval = function (f, ms) { timers[++ids] = { f: f, at: nowMs + ms, every: ms }; return ids; };
  global.clearTimeout = global.clearInterval = function (id) { delete timers[id]; };
  global.analogWrite = function (pin, duty, options) { print("pin", nowMs, pin, duty, options.freq); };
  global.digitalWrite = function (pins, bits) {
    pins.forEach(function (pin, i) { print("pin", nowMs, pin, (bits >> (pins.length - 1 - i)) & 1, 0); });
  };
  function pass(ms) {
    for (var end = nowMs + ms; nowMs < end; ) {
      nowMs += 2.5;
      runPinTasks();
      Object.keys(timers).forEach(function (id) {
        var timer = timers[id];
        if (!timer || timer.at > nowMs) return;
        if (timer.every) timer.at += timer.every; else delete timers[id];
        timer.f();
      });
    }
  }`;

/** Plays the pin writes of the real interpreter into a flawless body. The host speaks for `spokenMs`. */
async function bodyAfter(kind, coordinatesMm, spokenMs, options = {}) {
  const spec = driveSpec(kind);
  const host = `while (nowMs < ${spokenMs}) { pass(100); write(correction); } pass(1000);`;
  const output = await interpret(HARDWARE + underWay(spec, coordinatesMm, options) + host);
  expect(output).not.toContain('Uncaught');
  let nowMs = 0;
  const clock = { nowMs: () => nowMs };
  const body = new Body(spec, [10, 20, 0.1], { mismatch: 0, slipMm: 0 }, clock, () => 0.5, vi.fn());
  for (const [, line] of output.matchAll(/pin (.*)/g)) {
    const [atMs, pin, level, freqHz] = line.split(' ').map(Number);
    if (atMs > nowMs) void body.pose;
    nowMs = atMs;
    body.write(`D${pin}`, level, freqHz);
  }
  const lastWriteMs = nowMs;
  nowMs += 1000;
  return { body, lastWriteMs };
}

test('with no timer module, the interpreter steps a body round a corner', async () => {
  const { body } = await bodyAfter('stepper', [50, 20, 50, -10], 3500, { hasTimer: false });
  expect(distance(body.pose, [50, -10])).toBeLessThan(2);
  expect(body.powered).toBe(false);
});

// The desktop build has no I2C, so the kits are tested on the chip.
describe.each(DRIVE_KINDS.filter((kind) => DRIVES[kind].wiring))(
  'the %s drive on the real interpreter',
  (kind) => {
    test('drives a body round a corner', async () => {
      const { body } = await bodyAfter(kind, [50, 20, 50, -10], 3500);
      expect(distance(body.pose, [50, -10])).toBeLessThan(2);
      expect(body.powered).toBe(false);
    });

    test('stops within 500 ms of the last host message', async () => {
      const { body, lastWriteMs } = await bodyAfter(kind, [1000, 20], 300);
      expect(lastWriteMs - 300).toBeGreaterThan(300);
      expect(lastWriteMs - 300).toBeLessThan(500);
      expect(body.powered).toBe(false);
    });

    test('switches off after an exception in a timer', async () => {
      const pins = `
      var isBroken = false, isOn = false, leave = quit;
      global.quit = isNaN;
      global.digitalWrite = global.analogWrite = function (pins, level) {
        if (isBroken && level) throw "a pin failed";
        isOn = level > 0;
      };`;
      const fault = `
      print("before", isOn);
      isBroken = true;
      process.on("uncaughtException", function (error) { print(error, isOn); leave(); });
      setInterval(function () { write(correction); }, 100);`;
      const output = await interpret(pins + underWay(driveSpec(kind), [8000, 20]) + fault);
      expect(output).toMatch(/before true[^]*a pin failed false/);
    });

    test('follows a route on its own timers, and stops when the radio is cut', async () => {
      const spec = driveSpec(kind);
      const levels = new Map();
      const onPin = (_robot, pin, level) => pin.startsWith('D') && levels.set(pin, level);
      const isPowered = () => [...levels.values()].some(Boolean);
      const fleet = espruinoFleet(
        { robots: [[0, 0]], names: ['robot'], cellMm: 1 },
        { drive: { buildOf: () => ({ spec }), onPin } },
      );
      onTestFinished(() => fleet.radio.close().then(() => fleet.close()));
      await fleet.open(() => {});
      const wheels = new Wheels(fleet.links[0], fleet.clock, spec, [0, 0, 0]);
      await fleet.links[0].hold();

      expect(await wheels.follow([[10, 0]])).toBe('arrived');
      expect(wheels.pose[0]).toBeGreaterThan(8);
      expect(isPowered()).toBe(false);

      void wheels.follow([[8000, 0]]);
      await vi.waitUntil(isPowered, { timeout: 60_000, interval: 5 });
      fleet.radio.cut(0);
      await vi.waitUntil(() => !isPowered(), { timeout: 60_000 });
    });
  },
);
