import { PassThrough, Readable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { calibrate } from '../../../../host/table/calibration/calibrate.js';
import { rulerGauge } from '../../../../host/table/calibration/ruler.js';
import { TrackedGauge } from '../../../../host/table/calibration/tracked.js';
import { compose, frameOf, wrapRad } from '../../../../host/model/geometry.js';
import { driveSpec } from '../../../../host/files/config/drive.js';
import { DRIVE_KINDS } from '../../../../host/files/config/drives.js';
import { seededRandom } from '../../../../host/model/random.js';
import { simulateTracker } from '../../../../host/simulator/physics/tracker.js';
import { sleep } from '../../../../host/system/clock.js';
import { robotOnTable, TABLE } from '../../../support/robot.js';
import { terminalQuestions } from '../../../../host/cli/questions.js';

/** Robots that are far from the defaults, each with one wheel wired backwards. */
const TRUTH = {
  stepper: { trackMm: 61, mmPerStep: [0.21, -0.204] },
  servo: { trackMm: 64, fullSpeedMmPerS: [-190, 175], deadBand: [0.14, 0.08] },
  dc: { trackMm: 50, fullSpeedMmPerS: [140, -155], deadBand: [0.25, 0.27] },
};

const build = (kind, options = {}) =>
  robotOnTable(kind, { trueSpec: driveSpec(kind, undefined, TRUTH[kind]), loss: 0.05, ...options });

/** The worst error, as a share, in the track and in either wheel's speed at the output that it cruises at. */
function errorOf(kind, calibration) {
  const figures = ({ trackMm, fullSpeedMmPerS, deadBand }) => {
    const output = kind === 'stepper' ? 1 : 0.6;
    return [trackMm, ...deadBand.map((band, side) => (fullSpeedMmPerS[side] * (output - band)) / (1 - band))];
  };
  const [found, truth] = [calibration, TRUTH[kind]].map((each) => figures(driveSpec(kind, undefined, each)));
  return Math.max(...found.map((value, i) => Math.abs(value / truth[i] - 1)));
}

/** Answers as someone would who reads a ruler to the millimetre and a protractor to the degree. */
function user({ clock, body }) {
  let mark;
  let turnedRad;
  let lastRad = 0;
  const watch = () => {
    turnedRad += wrapRad(body.pose[2] - lastRad);
    lastRad = body.pose[2];
    clock.after(100, watch);
  };
  watch();
  return async (question) => {
    await sleep(clock, 500);
    if (question.includes('press Enter')) {
      [mark, turnedRad] = [body.pose, 0];
      return '';
    }
    const [alongMm, leftMm] = compose(frameOf([0, 0, 0], mark), body.pose);
    const degrees = Math.round((turnedRad * 180) / Math.PI);
    if (question.includes('(f)orwards')) return alongMm > 0 ? 'F' : 'back';
    if (question.includes('along the line')) return `${Math.round(alongMm)} mm`;
    if (question.includes('to the left')) return `${Math.round(leftMm)},0`;
    return String(question.includes('How many') ? Math.floor(degrees / 360) : degrees % 360);
  };
}

function tracked({ wheels, clock, world }, timing = {}) {
  const gauge = new TrackedGauge(wheels, clock, TABLE);
  const cut = simulateTracker(world, clock, seededRandom(1), (frame) => gauge.see(frame, 0), timing);
  return {
    cut,
    result: () =>
      clock.drive(
        sleep(clock, 200 + (timing.lagMs ?? 0) + (timing.delayMs ?? 0)).then(() => calibrate(wheels, gauge)),
      ),
  };
}

describe.each(DRIVE_KINDS)('a %s robot', (kind) => {
  test('is calibrated with a ruler', async () => {
    const robot = await build(kind);
    const calibration = await robot.clock.drive(calibrate(robot.wheels, rulerGauge(user(robot), 800)));
    expect(errorOf(kind, calibration)).toBeLessThan(kind === 'stepper' ? 0.001 : 0.04);
  });

  test('is calibrated by a tracker', async () => {
    const calibration = await tracked(await build(kind)).result();
    expect(errorOf(kind, calibration)).toBeLessThan(kind === 'stepper' ? 0.01 : 0.04);
  });
});

test.each([{ lagMs: 350, rateHz: 30 }, { lagMs: 1200 }, { delayMs: 400 }])(
  'a tracker with %j calibrates as well',
  async (timing) => {
    expect(errorOf('dc', await tracked(await build('dc'), timing).result())).toBeLessThan(0.04);
  },
);

describe('with a tracker, calibration stops', () => {
  test('short of the edge when the tracker lags, and names the delay', async () => {
    const robot = await build('dc', { start: [1250, 500, 0] });
    await expect(tracked(robot, { lagMs: 900 }).result()).rejects.toThrow(/edge.*about 1[01]\d0 ms late/);
    expect(robot.world.verdict().offTable).toBe(0);
  });

  test('when the tracker does, with the motors off in half a second', async () => {
    const robot = await build('dc');
    const { cut, result } = tracked(robot);
    const spin = vi.spyOn(robot.wheels, 'spin');
    let cutAtMs;
    robot.wheels.onReport(() => {
      if (spin.mock.calls.length === 5) cutAtMs ??= (cut(), robot.clock.nowMs());
    });
    await expect(result()).rejects.toThrow('lost sight');
    expect(robot.clock.nowMs() - cutAtMs).toBeLessThan(500);
    expect(robot.body.powered).toBe(false);
  });

  test('short of the edge', async () => {
    const robot = await build('dc', { start: [1300, 500, 0] });
    await expect(tracked(robot).result()).rejects.toThrow("table's edge");
    await robot.clock.drive(sleep(robot.clock, 500));
    expect(robot.world.verdict().offTable).toBe(0);
  });

  test('short of another robot', async () => {
    const robot = await build('dc');
    robot.world.add(driveSpec('dc'), [930, 500, 0], { mismatch: 0 });
    await expect(tracked(robot).result()).rejects.toThrow('near another');
    await robot.clock.drive(sleep(robot.clock, 500));
    expect(robot.world.verdict().contacts).toBe(0);
  });

  test.each([
    ['swapped', { left: [30, 31], right: [1, 2] }],
    ['not connected', { left: [3, 4], right: [30, 31] }],
  ])('at wheels that are %s', async (_name, pins) => {
    const robot = await build('dc', { trueSpec: driveSpec('dc', pins) });
    await expect(tracked(robot).result()).rejects.toThrow('The left wheel did not turn');
  });
});

describe('typed answers', () => {
  const typing = (text) => {
    const screen = new PassThrough();
    return { gauge: rulerGauge(terminalQuestions(Readable.from([text]), screen).ask, 800), screen };
  };

  test('are asked for again until they make sense', async () => {
    const { gauge, screen } = typing('\r\n80 cm\r\n1,200\r\n\r\n 800,5 MM\r\n0\r\n');
    expect(await gauge.straight(vi.fn())).toEqual({ lengthMm: 800.5, turnRad: 0 });
    expect(String(screen.read()).match(/Give mm as a number/g)).toHaveLength(3);
  });

  test('can have a wheel turn again', async () => {
    const manoeuvre = vi.fn();
    expect(await typing('\na\nwhat\nb\n').gauge.direction('left', manoeuvre)).toBe(-1);
    expect(manoeuvre).toHaveBeenCalledTimes(2);
  });

  test('that never come move nothing', async () => {
    const manoeuvre = vi.fn();
    await expect(typing('').gauge.turnRad(manoeuvre)).rejects.toThrow('input ended');
    expect(manoeuvre).not.toHaveBeenCalled();
  });

  test('that fit no robot are refused', async () => {
    const { wheels, clock } = await build('stepper');
    const answers = ['', 'f', '', 'f', '', '100', '0', '', '30', '0'];
    const gauge = rulerGauge(async () => answers.shift(), 800);
    await expect(clock.drive(calibrate(wheels, gauge))).rejects.toThrow('fits no robot');
  });
});
