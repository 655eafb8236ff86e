import { useState } from 'preact/hooks';
import { BOARD_KINDS, BOARDS } from '../../../../files/config/boards.js';
import { buildsIn, descriptionOf, fleetBuildIn } from '../../../../files/config/builds.js';
import type { RobotConfig } from '../../../../files/config/config.js';
import { FIRMWARE_KINDS } from '../../../../files/config/drives.js';
import { counted } from '../../../../system/words.js';
import { IconButton } from '../../icon.js';
import { chooseBoard } from '../adding.js';
import { remove, rename, setBuild, setRobotValue } from '../editing.js';
import { Action } from '../forms/action.js';
import { BuildForm } from '../forms/build-form.js';
import { NameField, NumberField } from '../forms/fields.js';
import { RobotRow } from '../robot-list.js';
import { FEWEST_ROBOTS } from '../running.js';
import { needing } from '../status.js';
import type { SetupStore } from '../store.js';

function EditableRow({ setup, robot, index }: { setup: SetupStore; robot: RobotConfig; index: number }) {
  const [isOpen, setOpen] = useState(false);
  const { name, address, wheels, markerHeightMm } = robot;
  const title = (
    <NameField
      setup={setup}
      label={`Name of ${name}`}
      value={name}
      onChange={(next) => rename(setup, robot, next)}
    />
  );
  const actions = (
    <button aria-label={`Change ${name}`} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
      Change
    </button>
  );
  const last = (
    <IconButton
      icon="close"
      label={`Remove ${name}`}
      disabled={setup.isBusy}
      onClick={() => remove(setup, robot)}
    />
  );
  return (
    <RobotRow {...{ setup, robot, title, actions, last }}>
      {isOpen && (
        <div class="more" role="group" aria-label={`How ${name} is built`}>
          <BuildForm
            {...{ setup, drives: FIRMWARE_KINDS, asksBoard: true }}
            build={buildsIn(setup.stored.configText)[index].build}
            onChange={(build) => setBuild(setup, build, robot)}
          />
          {wheels && (
            <NumberField
              {...{ setup, label: 'Height of its marker', unit: 'mm', value: markerHeightMm }}
              onChange={(mm) => setRobotValue(setup, robot, 'markerHeightMm', mm)}
            />
          )}
          {address && <p class="aside">Its address is {address}.</p>}
        </div>
      )}
    </RobotRow>
  );
}

export function BoardsStep({ setup }: { setup: SetupStore }) {
  const { config, included, stored } = setup;
  const lacking = FEWEST_ROBOTS - included.length;
  const unconnected = needing(setup, 'connect');
  const onlyBoard = descriptionOf(fleetBuildIn(stored.configText)?.drive ?? 'none')?.board;
  return (
    <>
      <p class="lead">
        {unconnected.some(({ address }) => address)
          ? 'A browser needs one click for each board, again after a reload. Switch the boards on, and connect each.'
          : 'Switch on one board at a time, add it, and give it a name.'}
      </p>
      <div class="buttons">
        <Action
          icon="plus"
          isPrimary={lacking > 0 && unconnected.length === 0}
          disabled={setup.isBusy}
          onClick={() => chooseBoard(setup)}
        >
          Add a board
        </Action>
        <p class="aside">
          {lacking > 0
            ? `A run needs at least ${lacking} more.`
            : `${counted(included.length, 'robot')} will take part.`}
        </p>
      </div>
      <ul class="roster">
        {config.robots.map((robot, index) => (
          <EditableRow key={robot.address ?? index} setup={setup} robot={robot} index={index} />
        ))}
      </ul>
      <details class="box" open={config.robots.length === 0}>
        <summary>If a board is not in the browser’s list</summary>
        <dl>
          {(onlyBoard ? [onlyBoard] : BOARD_KINDS).map((kind) => (
            <>
              <dt>{BOARDS[kind].title}</dt>
              <dd>{BOARDS[kind].howToStart}</dd>
            </>
          ))}
          <dt>Any board</dt>
          <dd>It is not listed while another program or tab is connected to it.</dd>
        </dl>
      </details>
    </>
  );
}
