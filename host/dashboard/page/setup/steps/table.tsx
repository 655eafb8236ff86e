import { useState } from 'preact/hooks';
import { cardDiameterMm } from '../../../../files/config/card.js';
import { generateLayout } from '../../../../files/layout/generate.js';
import { pitchOf } from '../../../../fleet/real-table.js';
import { toDegrees, toRadians } from '../../../../model/geometry.js';
import type { Pose } from '../../../../model/types.js';
import { setStarts, setValue } from '../editing.js';
import { Action } from '../forms/action.js';
import { NumberField } from '../forms/fields.js';
import { WebcamChoice } from '../forms/webcam-choice.js';
import type { SetupStore } from '../store.js';
import { hasBody, startsOf, tableProblem, trackingOf, unplacedIn, usesWebcam } from '../tracking.js';
import { namesWith } from '../words.js';
import { StartTable } from './start-table.js';

/** Strews the robots over the table anew, on whole centimetres. */
function strew(setup: SetupStore): void {
  const { config, included: robots } = setup;
  const bodies = robots.some(hasBody) && {
    diameterMm: config.robotDiameterMm,
    pitchMm: pitchOf({ ...config, robots }, trackingOf(setup)),
  };
  const tableMm = [config.table.widthMm, config.table.heightMm] as const;
  const constraints = { robots: robots.length, cellMm: 10, tableMm, hasOwnRobogram: true, ...bodies };
  setup.attempt(() => {
    const layout = generateLayout('random', constraints, setup.revision);
    setStarts(
      setup,
      layout.robots.map(([x, y]) => [10 * x, 10 * y, 0]),
    );
  });
}

function setDiameter(setup: SetupStore, mm?: number): void {
  const leastMm = cardDiameterMm(setup.config.camera?.markerMm);
  if (mm !== undefined && mm < leastMm && setup.included.some(({ drive }) => drive === 'hand'))
    setup.tell(`That was not changed: a card needs ${leastMm} mm for its marker and its board.`, 'bad');
  else setValue(setup, ['robotDiameterMm'], mm);
}

function StartFields({
  setup,
  robot,
  onMove,
}: {
  setup: SetupStore;
  robot: number;
  onMove(pose: Pose): void;
}) {
  const { name, wheels } = setup.included[robot];
  const [x, y, headingRad] = startsOf(setup)[robot];
  return (
    <div class="fields" role="group" aria-label={`The start of ${name}`}>
      <h3>{name}</h3>
      <NumberField
        {...{ setup, label: 'From the left', unit: 'mm', value: x }}
        onChange={(mm = x) => onMove([mm, y, headingRad])}
      />
      <NumberField
        {...{ setup, label: 'From you', unit: 'mm', value: y }}
        onChange={(mm = y) => onMove([x, mm, headingRad])}
      />
      {wheels && (
        <NumberField
          {...{ setup, label: 'Heading', unit: 'degrees', value: Math.round(toDegrees(headingRad)) }}
          onChange={(degrees = 0) => onMove([x, y, toRadians(degrees)])}
        />
      )}
    </div>
  );
}

function leadFor(setup: SetupStore): string {
  const { included } = setup;
  if (usesWebcam(setup))
    return 'Measure between the four spots where the corner markers’ centres will lie. The robots may start anywhere inside.';
  if (!included.some(hasBody)) return 'These boards move on an imagined table. Drag each to where it starts.';
  return included.some(({ wheels }) => wheels)
    ? 'Drag each robot to its start, and turn it by its handle. Then put it there on the real table, as exactly as you can.'
    : 'Drag each card to where it starts, and lay it there on the real table.';
}

export function TableStep({ setup }: { setup: SetupStore }) {
  const { config, included: robots } = setup;
  const [chosen, setChosen] = useState(0);
  const selected = Math.min(chosen, robots.length - 1);
  const poses = usesWebcam(setup) ? [] : startsOf(setup);
  const move = (robot: number, pose: Pose) => setStarts(setup, poses.with(robot, pose));
  const [unplaced, problem] = [unplacedIn(setup), tableProblem(setup)];
  const size = (label: string, key: 'widthMm' | 'heightMm') => (
    <NumberField
      {...{ setup, label, unit: 'mm', value: config.table[key] }}
      onChange={(mm) => setValue(setup, ['table', key], mm)}
    />
  );
  return (
    <>
      <p class="lead">{leadFor(setup)}</p>
      <div class="beside">
        <StartTable
          {...{ config, robots, poses, selected, showsCorners: usesWebcam(setup), disabled: setup.isBusy }}
          onSelect={setChosen}
          onMove={move}
        />
        <div class="stack">
          {problem && <p class="note bad">{problem}</p>}
          {unplaced.length > 0 && !problem && (
            <div class="note caution">
              <p>{namesWith(unplaced, 'has', 'have')} no start yet.</p>
              <Action disabled={setup.isBusy} onClick={() => setStarts(setup, poses)}>
                Take these starts
              </Action>
            </div>
          )}
          <div class="fields">
            {size('Width', 'widthMm')}
            {size('Depth', 'heightMm')}
            {robots.some(hasBody) && (
              <NumberField
                {...{ setup, unit: 'mm', value: config.robotDiameterMm }}
                label={robots.some(({ wheels }) => wheels) ? 'Turning circle' : 'Card size'}
                onChange={(mm) => setDiameter(setup, mm)}
              />
            )}
          </div>
          {robots.some(hasBody) && <WebcamChoice setup={setup} />}
          {poses.length > 0 && (
            <>
              <StartFields setup={setup} robot={selected} onMove={(pose) => move(selected, pose)} />
              <div class="buttons">
                <Action icon="loop" disabled={setup.isBusy} onClick={() => strew(setup)}>
                  Shuffle the starts
                </Action>
              </div>
            </>
          )}
        </div>
      </div>
    </>
  );
}
