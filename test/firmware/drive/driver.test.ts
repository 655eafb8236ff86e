import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { withDrivers } from '../../../host/boards/driver/config.js';
import { imageOf } from '../../../host/boards/flash/image.js';
import { WEB_FIXES } from '../../../host/dashboard/fixes.js';
import { messageOf } from '../../../host/system/errors.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { driveSettings, driveSpec } from '../../../host/files/config/drive.js';
import { distance } from '../../../host/model/geometry.js';
import { i2cMaster } from '../../../host/simulator/board/virtual/i2c.js';
import { KITS, MotorBoard } from '../../../host/simulator/physics/kits.js';
import { World } from '../../../host/simulator/physics/world.js';
import { sleep } from '../../../host/system/clock.js';
import { VirtualClock } from '../../../host/system/virtual-clock.js';
import { calibrate } from '../../../host/table/calibration/calibrate.js';
import { rulerGauge } from '../../../host/table/calibration/ruler.js';
import { UNLOCK } from '../../../shared/wire/protocol.js';
import { EXAMPLE_DRIVER, robotOnTable, TABLE } from '../../support/robot.js';
import { CLEAN, runTable } from '../../support/table.js';

const folder = mkdtempSync(join(tmpdir(), 'drivers-'));
afterAll(() => rmSync(folder, { recursive: true }));

function driverFile(methods, top = '') {
  const path = join(folder, 'motors.ts');
  const all = { setup: '', set: '', stop: '', ...methods };
  const lines = Object.entries(all).map(([name, body]) => `${name}(left, right) { ${body} },`);
  writeFileSync(path, `${top}\nexport default {\n${lines.join('\n')}\n};`);
  return path;
}

const configOf = (robot, more = {}) =>
  parseConfig(
    JSON.stringify({ ...more, robots: [{ name: 'ada', ...robot }] }),
    join(folder, 'flash.config.json'),
  );
const compiled = (robot = {}) => withDrivers(configOf({ drive: './motors.ts', ...robot }));
const START = [
  [300, 300],
  [700, 300],
  [400, 600],
];

describe("a user's driver", () => {
  test('gathers on stand-ins, and says so', async () => {
    expect(await runTable(START, { drive: EXAMPLE_DRIVER })).toMatchObject(CLEAN);
    const said = [];
    await robotOnTable(EXAMPLE_DRIVER, { say: (text) => said.push(text) });
    expect(said.join()).toMatch(/drv8830.ts runs on stand-ins/);
  });

  test("is found from the config's folder, and flashed without stand-ins", async () => {
    driverFile({ set: 'analogWrite(D30, left)' });
    const { firmware } = imageOf((await compiled()).robots[0], '');
    expect(firmware.content).toContain('analogWrite(D30,');
    expect(firmware.content).not.toContain('var analogWrite');
  });

  test('is refused by the web page, which has no compiler', async () => {
    const [robot] = configOf({ drive: './motors.ts' }).robots;
    const flashing = (async () => imageOf(robot, ''))();
    expect(await flashing.catch((error) => messageOf(error, WEB_FIXES))).toMatch(
      /motors.ts .* This page has no compiler/,
    );
  });

  test.each([
    [{ set: 'print(new Map())' }, /motors.ts:4: .*cannot use Map/],
    [{ setup: 'while (!digitalRead(D1));' }, /setup\(\) never ended/],
    [{ set: `print("${'x'.repeat(6000)}")` }, /Make the driver .\/motors.ts, now \d+ bytes, \d+ smaller/],
  ])('is refused for what a board cannot run: %#', async (methods, message) => {
    driverFile(methods);
    await expect(compiled()).rejects.toThrow(message);
  });

  test('is refused if it is missing, or lacks a method', async () => {
    await expect(compiled({ drive: './gone.ts' })).rejects.toThrow(/no driver at .*gone.ts/);
    writeFileSync(join(folder, 'motors.ts'), 'export default { setup() {}, set() {} };');
    await expect(compiled()).rejects.toThrow(/no function stop/);
  });

  test('shares the limit of size with a robogram', async () => {
    driverFile({ set: `print("${'x'.repeat(3000)}")` });
    const [robot] = (await compiled()).robots;
    expect(() => imageOf(robot, '', `var gatherR2="${'x'.repeat(3000)}";`)).toThrow(/or the robogram/);
  });

  test('gets a warning if it nests too deep for its board', async () => {
    driverFile({ set: '[left, right].forEach((a) => [a].forEach((b) => [b].forEach((c) => print(c))))' });
    expect((await compiled({ board: 'mdbt42q' })).notes.join()).toMatch(/driver .\/motors.ts nest too deep/);
    expect((await compiled()).notes).toEqual([]);
  });

  test('has odometry follow its encoders', async () => {
    const errorMm = async (methods) => {
      const trueSpec = driveSpec(driverFile(methods), undefined, { fullSpeedMmPerS: [130, 150] });
      const { clock, wheels, body } = await robotOnTable(driverFile(methods), { trueSpec });
      await clock.drive(wheels.follow([[1100, 500]]));
      await clock.drive(sleep(clock, 500));
      return distance(body.pose, [1100, 500]);
    };
    expect(await errorMm({})).toBeGreaterThan(60);
    expect(await errorMm({ travelMm: 'return [0, 0];' })).toBeLessThan(15);
  });

  test.each(['setup', 'set', 'stop', 'travelMm'])(
    'that throws in %s is named, and can be replaced',
    async (method) => {
      const path = driverFile({ [method]: 'throw new Error("no answer");' });
      const { clock, wheels, body, link } = await robotOnTable(path);
      expect(await clock.drive(wheels.follow([[900, 500]]))).toBe('fault');
      expect(body.powered).toBe(false);
      const { finding } = await clock.drive(wheels.driverFailure());
      expect(finding).toBe(`its driver, ${path}, threw in ${method}(): Error: no answer`);
      await expect(clock.drive(link.request(UNLOCK))).resolves.toBeDefined();
    },
  );

  test('that throws on the move is named in a run', async () => {
    const drive = driverFile({ set: 'if (++calls > 5) throw new Error("too hot");' }, 'let calls = 0;');
    const { changes } = await runTable(START, { drive });
    expect(JSON.stringify(changes)).toMatch(/motors.ts, threw in set\(\): Error: too hot/);
  });
});

test.each([
  ['maqueen', [0, 0, 51], [0, 0.2]],
  ['maqueen', [2, 1, 255], [1, -1]],
  ['cutebot', [1, 2, 20, 0], [0, 0.2]],
  ['cutebot', [2, 1, 100, 0], [1, -1]],
])('a %s decodes %j from the I2C lines, at its own address only', (kind, bytes, command) => {
  const commands = [];
  const bus = i2cMaster(new MotorBoard(KITS[kind], (...given) => commands.push(given)).onLines);
  bus.setup();
  expect(() => bus.writeTo(0x11, bytes)).toThrow('I2C Write Error 33281');
  bus.writeTo(0x10, bytes.slice(0, -1));
  bus.writeTo(0x10, bytes);
  expect(commands).toEqual([command]);
});

describe.each(['maqueen', 'cutebot'])('a %s', (kind) => {
  test('runs on through a reset, until the boot stops it', async () => {
    const { clock, wheels, body, fleet } = await robotOnTable(kind);
    void wheels.follow([[1400, 500]]);
    await clock.drive(sleep(clock, 500));
    fleet.boards[0].powerOff();
    await clock.drive(sleep(clock, 1000));
    expect(body.powered).toBe(true);
    await fleet.boards[0].powerOn();
    expect(body.powered).toBe(false);
  });

  test('that is switched off is named by calibration, and drives once it is on', async () => {
    const { clock, wheels, body } = await robotOnTable(kind);
    body.motorBoard.isOn = false;
    const calibration = calibrate(
      wheels,
      rulerGauge(async () => '', 400),
    );
    await expect(clock.drive(calibration)).rejects.toThrow(
      new RegExp(`${kind}, threw in stop.*no answer on I2C[^]*Switch the kit on`),
    );
    body.motorBoard.isOn = true;
    expect(await clock.drive(wheels.follow([[800, 500]]))).toBe('arrived');
  });

  test('touches a neighbour by turning on the spot', () => {
    const world = new World({ ...TABLE, clock: new VirtualClock(), seed: 1 });
    const [first] = [500, 610].map((xMm) => world.add(driveSpec(kind), [xMm, 500, Math.PI], { mismatch: 0 }));
    expect(world.verdict().contacts).toBe(0);
    first.push([500, 500, 0]);
    expect(world.verdict().contacts).toBe(1);
  });

  test('needs a micro:bit and no pins, and is given the room that it sweeps', () => {
    const robot = { drive: kind, board: 'microbit2' };
    expect(configOf(robot).robotDiameterMm).toBe(130);
    expect(configOf(robot, { robotDiameterMm: 90 }).notes.join()).toMatch(/sweeps about 130 mm/);
    expect(() => configOf({ drive: kind })).toThrow(/Add "board": "microbit2"/);
    expect(() => configOf({ ...robot, pins: { left: [], right: [] } })).toThrow(/no pins to give/);
  });
});

test('pwm-dir drives both ways on two direction pins, at the frequency in the config', async () => {
  const pins = { left: ['D14', 'D3', 'D4'], right: ['D15', 'D5', 'D7'] };
  const { wheels: spec } = configOf({ board: 'mdbt42q', drive: 'pwm-dir', pins, pwmHz: 1000 }).robots[0];
  expect(driveSettings(spec).pwmHz).toBe(1000);
  const { clock, wheels, body } = await robotOnTable('pwm-dir', { spec });
  const [write, frequencies] = [body.write.bind(body), new Set()];
  body.write = (pin, level, freqHz) => (frequencies.add(freqHz), write(pin, level, freqHz));
  await clock.drive(
    wheels.follow([
      [850, 500],
      [700, 500],
    ]),
  );
  expect(distance(body.pose, [700, 500])).toBeLessThan(15);
  expect([...frequencies].filter(Boolean)).toEqual([1000]);
  expect(() => configOf({ drive: 'servo', pins: { left: ['D1'], right: ['D2'] }, pwmHz: 60 })).toThrow(
    /no frequency/,
  );
});
