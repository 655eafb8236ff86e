import type { SetupStore } from '../store.js';
import { countsItsWay, usesWebcam } from '../tracking.js';
import { namesWith } from '../words.js';

export function WebcamChoice({ setup }: { setup: SetupStore }) {
  const isOn = usesWebcam(setup);
  const hasWheels = setup.included.some(({ wheels }) => wheels);
  const straying = setup.included.filter((robot) => robot.wheels && !countsItsWay(robot));
  const meaning = isOn
    ? 'It hangs over the table, and finds each robot by a printed marker.'
    : hasWheels
      ? 'Without it, each robot is put on a start and counts its way from there.'
      : 'Without it, you press a board’s button when you have carried it to its place.';
  return (
    <>
      <div class="tick">
        <label>
          <input
            type="checkbox"
            checked={isOn}
            disabled={setup.isBusy}
            onChange={() => setup.change({ hasWebcam: !isOn })}
          />
          Track with the webcam
        </label>
        <p class="aside">{meaning}</p>
      </div>
      {!isOn && straying.length > 0 && (
        <p class="note caution">
          {namesWith(
            straying,
            'cannot count its wheels’ turns, and',
            'cannot count their wheels’ turns, and',
          )}{' '}
          will soon stray without the webcam.
        </p>
      )}
    </>
  );
}
