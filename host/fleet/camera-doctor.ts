import { type Check, failed, passed, warned } from '../boards/doctor/check.js';
import { cameraChecks, isSteady, isWhole } from '../camera/checks.js';
import type { Findings } from '../camera/findings.js';
import { serveCameraPage } from '../camera/serve.js';
import { type CameraSetup, configuredSetup } from '../camera/setup.js';
import type { FleetConfig } from '../files/config/config.js';
import { loadKey } from '../files/config/key.js';
import { poseStoreOf } from '../files/config/stops.js';
import type { Radio } from '../radio/radio.js';
import { type Clock, sleep } from '../system/clock.js';
import { GatherbotError } from '../system/errors.js';
import type { Problem } from '../system/problem.js';
import { openTrackerFeed } from '../table/tracker/feed.js';
import { MOST_LATE_MS, roughly } from '../table/tracker/lateness.js';
import { measureLag } from '../table/tracker/measure-lag.js';
import type { Tracker } from '../table/tracker/tracker.js';
import { withLoneWheels } from './lone-wheels.js';

interface CameraCheckOptions {
  readonly config: FleetConfig;
  readonly clock: Clock;
  /** Absent if this computer has no working adapter. */
  readonly radio?: Radio;
  /** The robots that failed the check of their boards. */
  readonly unfit: readonly string[];
  readonly report: (checks: Check[]) => void;
  /** Tells the user what is going on. */
  readonly say: (text: string) => void;
  readonly agrees: (question: string) => Promise<boolean>;
  /** Rejects when the user gives up. */
  readonly interrupted: Promise<never>;
}

/** Time to open the camera's page, and then to aim the camera and take one's hands away. */
const FIRST_FRAME_MS = 300_000;
const AIMING_MS = 30_000;
const WATCHING_MS = 3000;
const POLL_MS = 100;

/** Serves the camera's page, judges what it sees, and turns one robot to time it. */
export async function checkCamera(options: CameraCheckOptions): Promise<void> {
  const { config, clock, report, say } = options;
  const closers: (() => Promise<void>)[] = [];
  try {
    const setup = configuredSetup(config);
    const feed = await openTrackerFeed({ names: setup.robots.map(({ name }) => name), clock, port: 0 });
    closers.push(feed.close);
    const heard: Findings[] = [];
    const page = await serveCameraPage({ feedUrl: feed.url, setup }, (findings) => heard.push(findings));
    closers.push(page.close);
    say(`Open ${page.url} and start the camera, with every robot on the table.`);
    const frames = await watch(options, setup, heard);
    if (frames.length === 0) {
      const fix = 'Open the link, press Start camera, and keep its tab in sight until the doctor is done.';
      return report([failed('camera', 'No picture came.', fix)]);
    }
    report(cameraChecks(frames, setup));
    report([await checkLag(options, feed, frames)]);
  } catch (error) {
    if (!(error instanceof GatherbotError)) throw error;
    report([failed('camera', error.message, { cause: 'camera-check-again' })]);
  } finally {
    for (const close of closers.reverse()) await close();
  }
}

/** The findings of a few seconds, from when every marker is in view or the user has had time to see to that. */
async function watch({ clock, say, interrupted }: CameraCheckOptions, setup: CameraSetup, heard: Findings[]) {
  const until = async (isDone: () => boolean, mostMs: number) => {
    for (const startMs = clock.nowMs(); !isDone() && clock.nowMs() - startMs < mostMs;) {
      await Promise.race([sleep(clock, POLL_MS), interrupted]);
    }
  };
  await until(() => heard.length > 0, FIRST_FRAME_MS);
  if (heard.length === 0) return [];
  const isReady = () => isWhole(heard.at(-1)!, setup);
  await until(isReady, WATCHING_MS);
  if (!isReady())
    say(`${heard.at(-1)!.problems.join(' ')} Waiting up to ${AIMING_MS / 1000} s for every marker.`);
  await until(isReady, AIMING_MS);
  const first = heard.length;
  await until(() => false, WATCHING_MS);
  return heard.slice(first);
}

async function checkLag(
  options: CameraCheckOptions,
  feed: Tracker,
  frames: readonly Findings[],
): Promise<Check> {
  const { config, clock, radio, unfit, agrees, interrupted } = options;
  const skipped = (why: string, fix: Problem) => warned('lag', `Not measured: ${why}.`, fix);
  const robot = config.robots.find(
    ({ name, wheels }) => wheels && !unfit.includes(name) && isSteady(frames, name),
  );
  if (!radio || !robot?.wheels) {
    return skipped(
      'no robot can be turned',
      'It takes one with motors that is in view and passes its own checks.',
    );
  }
  const question = `To measure the lag, ${robot.name} will turn on the spot and back, up to three times. Is it clear to?`;
  if (!(await Promise.race([agrees(question), interrupted]))) {
    return skipped('the move was not agreed to', { cause: 'move-not-agreed' });
  }
  const found = await withLoneWheels(
    {
      radio,
      clock,
      config,
      key: loadKey(config),
      stops: poseStoreOf(config),
      robot,
      spec: robot.wheels,
      interrupted,
    },
    (wheels) => Promise.race([measureLag(wheels, feed, config.robots.indexOf(robot), clock), interrupted]),
  );
  if (!found) {
    return failed('lag', `The camera did not show ${robot.name} turning as it was told to.`, {
      cause: 'not-turning',
    });
  }
  if (found.problem) return failed('lag', 'The poses are too late to steer by.', found.problem);
  const [shownMs, hiddenMs] = [roughly(found.delayMs), roughly(found.lagMs)];
  return passed(
    'lag',
    `Poses come ${shownMs + hiddenMs} ms late, of which the timestamps hide ${hiddenMs}. Runs allow for up to ${MOST_LATE_MS}.`,
  );
}
