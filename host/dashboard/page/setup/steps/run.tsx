import { buildsIn } from '../../../../files/config/builds.js';
import { setValue } from '../editing.js';
import { saveConfig } from '../files.js';
import { Action } from '../forms/action.js';
import { NumberField } from '../forms/fields.js';
import { STEP_TITLES } from '../progress.js';
import { RobotList } from '../robot-list.js';
import { FEWEST_ROBOTS, maxLinksOf, obstaclesTo, run, type StartRun } from '../running.js';
import type { SetupStore } from '../store.js';
import { hasBody, usesWebcam } from '../tracking.js';
import { namesOf, namesWith } from '../words.js';

function leadFor(setup: SetupStore): string {
  const { included } = setup;
  if (!included.some(hasBody))
    return 'Press Play on the next screen, and watch the boards blink as they decide.';
  const where = usesWebcam(setup) ? 'well apart, inside the corners' : 'on their starts';
  return included.some(({ wheels }) => wheels)
    ? `Put the robots ${where}, and switch their motors on. Esc stops them all.`
    : `Lay the cards ${where}. When a board lights up, carry it to the ring with its name on the screen.`;
}

export function RunStep({ setup, start }: { setup: SetupStore; start: StartRun }) {
  const { config, included, stored } = setup;
  const obstacles = obstaclesTo(setup);
  const builds = buildsIn(stored.configText);
  const uncalibrated = included.filter(
    (robot) => robot.wheels && !builds[config.robots.indexOf(robot)].isCalibrated,
  );
  const absent = config.robots.filter((robot) => hasBody(robot) && setup.isLeftOut(robot));
  return (
    <>
      <p class="lead">
        {obstacles.length === 0 ? `All is ready. ${leadFor(setup)}` : 'This is left to do before a run:'}
      </p>
      {obstacles.length > 0 && (
        <ul class="obstacles" aria-label="Left to do">
          {obstacles.map(({ text, step }) => (
            <li class="note caution">
              <p>{text}</p>
              {step && <Action onClick={() => setup.goTo(step)}>Go to “{STEP_TITLES[step]}”</Action>}
            </li>
          ))}
        </ul>
      )}
      {obstacles.length === 0 && uncalibrated.length > 0 && (
        <p class="note caution">
          {namesWith(uncalibrated, 'is', 'are')} not calibrated, and may spin or stray.
        </p>
      )}
      {absent.length > 0 && <p class="note">Take {namesOf(absent)} off the table.</p>}
      <div class="buttons">
        <Action
          icon="play"
          isPrimary
          disabled={setup.isBusy || obstacles.length > 0}
          onClick={() => run(setup, start)}
        >
          Run the boards
        </Action>
        <Action icon="save" onClick={() => saveConfig(setup)}>
          Save the config
        </Action>
        <p class="aside">With the config and the key, any computer can run this fleet.</p>
      </div>
      <RobotList setup={setup} />
      {included.length > FEWEST_ROBOTS && (
        <details class="box">
          <summary>If the boards are slow to connect</summary>
          <p>
            A computer holds only so many Bluetooth links, often 5 to 7. gatherbot finds the limit by trying,
            and the robots then take turns. Give it here to spare that search.
          </p>
          <NumberField
            {...{ setup, label: 'Links at once', value: maxLinksOf(setup), placeholder: 'all' }}
            onChange={(links) => setValue(setup, ['maxLinks'], links)}
          />
        </details>
      )}
    </>
  );
}
