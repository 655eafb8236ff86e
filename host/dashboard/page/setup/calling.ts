// Finds out which boards are switched on, and keeps the browser from forgetting them.
import { inTurns, type RadioContext } from '../../../boards/flash/connection.js';
import type { RobotConfig } from '../../../files/config/config.js';
import { sleep } from '../../../system/clock.js';
import { HardwareError } from '../../../system/errors.js';
import { namesOf } from './words.js';
import { examine } from './examine.js';
import type { SetupStore } from './store.js';

/** Adapters often fail a first attempt, at once. One that has lasted this long was made to a board that is off. */
const QUICK_FAILURE_MS = 3000;
const ATTEMPTS = 3;
const PAUSE_MS = 250;

/** Connects, and hangs up. `isWanted` is asked before each further attempt. */
async function answers({ radio, clock }: RadioContext, address: string, isWanted = () => true) {
  const startMs = clock.nowMs();
  for (let attempt = 1; attempt <= ATTEMPTS && clock.nowMs() - startMs < QUICK_FAILURE_MS; attempt++) {
    if (attempt > 1) await sleep(clock, PAUSE_MS);
    if (!isWanted()) break;
    try {
      await (await radio.connect(address)).close();
      return true;
    } catch (error) {
      if (!(error instanceof HardwareError)) throw error;
    }
  }
  return false;
}

function noteAnswer(setup: SetupStore, address: string, hasAnswered: boolean): void {
  const { radio, silent } = setup;
  if (hasAnswered || radio.hasForgotten(address) || radio.isHung) silent.delete(address);
  else silent.add(address);
  setup.activities.delete(address);
  setup.show();
}

/** Calls the robots at once, and gives those that did not answer. `onWaiting` is told who has yet to. */
export async function callRoll(
  setup: SetupStore,
  context: RadioContext,
  robots: readonly RobotConfig[],
  onWaiting?: (text: string) => void,
): Promise<RobotConfig[]> {
  const waiting = new Set(robots);
  const tell = () => waiting.size > 0 && onWaiting?.(`Calling ${namesOf([...waiting])}…`);
  for (const { address } of robots) setup.activities.set(address!, 'Calling…');
  tell();
  const answered = await inTurns(robots, setup.config.maxLinks, async (robot) => {
    const hasAnswered = await answers(context, robot.address!);
    noteAnswer(setup, robot.address!, hasAnswered);
    waiting.delete(robot);
    tell();
    return hasAnswered;
  });
  return robots.filter((robot, i) => !answered[i] && !setup.isLeftOut(robot));
}

/** Examines a board, and keeps what is found. */
export async function check(setup: SetupStore, context: RadioContext, robot: RobotConfig): Promise<void> {
  setup.activities.set(robot.address!, 'Checking…');
  setup.showProgress(`Checking ${robot.name}…`);
  const finding = await examine(context, robot, setup.stored.key);
  if (setup.task!.isCancelled) return;
  if (finding) setup.findings.set(robot.address!, finding);
  noteAnswer(setup, robot.address!, finding !== undefined);
}

/** The robots that are switched on are found first, since examining one that is off takes twice as long. */
export async function checkAll(setup: SetupStore, context: RadioContext, robots: readonly RobotConfig[]) {
  const known = robots.filter(({ address }) => setup.radio.knows(address!) && setup.findings.has(address!));
  const absent = await callRoll(setup, context, known, (text) => setup.showProgress(text));
  for (const robot of known)
    if (!absent.includes(robot) && !setup.isLeftOut(robot)) await check(setup, context, robot);
}

/** Calls boards unseen. Any task takes their links over, and what was found is then of no account. */
export async function callQuietly(setup: SetupStore, robots: readonly RobotConfig[]): Promise<void> {
  const { tasks } = setup;
  const isIdle = () => !setup.isBusy && setup.tasks === tasks;
  await inTurns(robots, setup.config.maxLinks, async ({ address }) => {
    const hasAnswered = await answers(setup, address!, isIdle);
    if (isIdle()) noteAnswer(setup, address!, hasAnswered);
  });
}

/** Calls the boards from time to time, until the returned function is called. */
export function keepCalling(setup: SetupStore): () => void {
  let isWanted = true;
  void (async () => {
    while (await sleep(setup.clock, setup.radio.remindEveryMs).then(() => isWanted)) {
      const known = setup.included.filter(({ address }) => setup.radio.knows(address!));
      await callQuietly(setup, known);
    }
  })();
  return () => void (isWanted = false);
}
