// What stands between the set-up and a run, and the fleet that the run is given.
import { configuredSetup } from '../../../camera/setup.js';
import { Document } from '../../../files/config/document.js';
import type { FleetConfig, RobotConfig } from '../../../files/config/config.js';
import type { ConfigFile } from '../../../files/config/schema.js';
import type { RealBoards } from '../../../fleet/spec.js';
import type { RunEnv } from '../../../run/env.js';
import { HardwareError, messageOf } from '../../../system/errors.js';
import { counted } from '../../../system/words.js';
import { callRoll } from './calling.js';
import { leaveOut } from './editing.js';
import { isReady, needing, statusOf } from './status.js';
import type { SetupStore, StepName } from './store.js';
import { hasBody, tableProblem, trackingOf, unplacedIn, usesWebcam } from './tracking.js';
import { namesOf, namesWith } from './words.js';

/** gatherR2 cannot gather fewer. */
export const FEWEST_ROBOTS = 3;

/** Starts a run of real boards on the dashboard. */
export type StartRun = (fleet: RealBoards, env: Pick<RunEnv, 'findConfig' | 'openBoards'>) => Promise<void>;

interface Obstacle {
  readonly text: string;
  /** Where it is put right. Absent if the robot's own row says how. */
  readonly step?: StepName;
}

function cameraProblem(setup: SetupStore): string | undefined {
  try {
    if (usesWebcam(setup)) configuredSetup(setup.config);
  } catch (error) {
    return messageOf(error);
  }
}

/** Every reason why a run could not start now. */
export function obstaclesTo(setup: SetupStore): Obstacle[] {
  const { included, stored } = setup;
  const [unconnected, unflashed] = [needing(setup, 'connect'), needing(setup, 'flash')];
  const troubled = included.filter(
    (robot) => !isReady(setup, robot) && ![...unconnected, ...unflashed].includes(robot),
  );
  const bare = included.some(hasBody) ? included.filter((robot) => !hasBody(robot)) : [];
  const unplaced = unplacedIn(setup);
  const said = (robots: RobotConfig[], one: string, several: string, rest: string) =>
    robots.length > 0 && `${namesWith(robots, one, several)} ${rest}.`;
  const all: [string | false | undefined, StepName?][] = [
    [stored.draft !== undefined && 'Your edit of the JSON has a mistake in it.', 'files'],
    [
      included.length < FEWEST_ROBOTS &&
        `A run takes ${FEWEST_ROBOTS} robots or more, and this one would have ${included.length || 'none'}.`,
      'boards',
    ],
    [said(unconnected, 'is', 'are', 'not connected')],
    [!stored.isKeySaved && 'The key is not saved yet.', 'key'],
    [said(unflashed, 'needs', 'need', 'flashing'), 'flash'],
    ...troubled.map((robot): [string] => {
      const { label } = statusOf(setup, robot);
      return [`${robot.name}: ${label[0].toLowerCase()}${label.slice(1)}. See to it below, or leave it out.`];
    }),
    [
      said(
        bare,
        'is a board alone',
        'are boards alone',
        'among robots that move, and a run cannot mix those',
      ),
      'boards',
    ],
    [said(unplaced, 'has', 'have', 'no start on the table'), 'table'],
    [unplaced.length === 0 && tableProblem(setup), 'table'],
    [cameraProblem(setup), 'files'],
  ];
  return all.flatMap(([text, step]) => (text ? { text, step } : []));
}

/** The limit on links that the user has set, if any. */
export const maxLinksOf = ({ stored }: SetupStore): number | undefined =>
  (new Document('', stored.configText).value as ConfigFile).maxLinks;

/** Only a link is sure to keep the browser from forgetting a board, so each keeps one if the adapter has enough. */
const configToRun = (setup: SetupStore): FleetConfig => ({
  ...setup.config,
  robots: setup.included,
  maxLinks: maxLinksOf(setup) ?? setup.included.length,
});

function describeAbsent({ radio }: SetupStore, absent: readonly RobotConfig[]): string {
  const forgotten = absent.filter(({ address }) => radio.hasForgotten(address!));
  const off = absent.filter((robot) => !forgotten.includes(robot));
  const them = (robots: unknown[]) => (robots.length > 1 ? 'them' : 'it');
  return [
    off.length > 0 &&
      `${namesWith(off, 'does', 'do')} not answer. Switch ${them(off)} on, and bring ${them(off)} closer.`,
    forgotten.length > 0 &&
      `The browser has forgotten ${namesOf(forgotten)}. Press Connect, and choose ${them(forgotten)} again.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A fleet that opens with a robot missing waits long for it, and then runs without it. So each is called first. */
export async function run(setup: SetupStore, start: StartRun): Promise<void> {
  await setup.perform('Calling the boards…', async (context) => {
    const absent = await callRoll(setup, context, setup.included, (text) => setup.showProgress(text));
    if (setup.task!.isCancelled) return;
    if (absent.length > 0) {
      const others = setup.included.length - absent.length;
      const without = () => (leaveOut(setup, absent), run(setup, start));
      return setup.tell(describeAbsent(setup, absent), 'bad', {
        'Call again': () => run(setup, start),
        ...(others >= FEWEST_ROBOTS && { [`Run with the other ${counted(others, 'robot')}`]: without }),
      });
    }
    const [obstacle] = obstaclesTo(setup);
    if (obstacle) return setup.tell(obstacle.text, 'bad');

    const { radio, stops } = setup;
    const [config, key] = [configToRun(setup), setup.stored.key!];
    let openings = 0;
    await start(
      { kind: 'ble', tracking: config.robots.some(hasBody) ? trackingOf(setup) : undefined },
      {
        findConfig: () => config,
        async openBoards() {
          const missing = openings++ > 0 ? await callRoll(setup, setup, config.robots) : [];
          if (missing.length === 0) return { radio, config, key, stops };
          throw new HardwareError(
            describeAbsent(setup, missing),
            'Then start again. Under Boards, any robot can be left out.',
          );
        },
      },
    );
    setup.set({ step: undefined });
  });
}
