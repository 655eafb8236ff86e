import type { ComponentChildren } from 'preact';
import { trailInk } from '../../../export/drawing.js';
import { BOARDS } from '../../../files/config/boards.js';
import type { RobotConfig } from '../../../files/config/config.js';
import { Icon } from '../icon.js';
import { chooseBoard } from './adding.js';
import { checkAll } from './calling.js';
import { leaveOut } from './editing.js';
import { flash } from './flashing.js';
import { Action } from './forms/action.js';
import { titleOf } from './forms/build-form.js';
import { type BoardStatus, statusOf } from './status.js';
import type { SetupStore } from './store.js';
import { digitsOf } from './words.js';

interface Props {
  readonly setup: SetupStore;
  readonly robot: RobotConfig;
}

/** The one thing that would get the board further. */
function Remedy({ setup, robot, needs }: Props & Pick<BoardStatus, 'needs'>) {
  const { name } = robot;
  const check = () => setup.perform(`Checking ${name}…`, (context) => checkAll(setup, context, [robot]));
  // Boards are added before there is a key to flash them with.
  if (!needs || (needs === 'flash' && setup.step === 'boards')) return null;
  const [words, act] = {
    connect: ['Connect', () => chooseBoard(setup, robot)] as const,
    check: ['Check', check] as const,
    flash: ['Flash', () => flash(setup, [robot])] as const,
    key: ['Unlock', () => setup.goTo('key')] as const,
  }[needs === 'key' && setup.step === 'key' ? 'check' : needs];
  return (
    <Action
      label={`${words} ${name}`}
      isPrimary={needs === 'connect'}
      disabled={needs === 'connect' ? setup.task !== undefined : setup.isBusy}
      onClick={act}
    >
      {words}
    </Action>
  );
}

interface RowProps extends Props {
  /** In place of its name. */
  readonly title?: ComponentChildren;
  /** What the step says of a robot that is ready. */
  readonly whenReady?: Pick<BoardStatus, 'label' | 'tone'>;
  /** Further buttons, before and after the one that leaves it out. */
  readonly actions?: ComponentChildren;
  readonly last?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** A robot, how its board stands, and what can be done about that. */
export function RobotRow({ setup, robot, title, whenReady, actions, last, children }: RowProps) {
  const { name, address, board, drive, wheels } = robot;
  const status = statusOf(setup, robot);
  const isLeftOut = setup.isLeftOut(robot);
  const activity = !isLeftOut && setup.activities.get(address!);
  const { label, tone } = activity
    ? { label: activity, tone: 'plain' }
    : (status.tone === 'good' && whenReady) || status;
  const facts = [
    address && `${BOARDS[board].title} ${digitsOf(address)}`,
    drive !== 'none' && (wheels?.driver?.file ?? titleOf(drive)),
  ];
  return (
    <li
      class={isLeftOut ? 'left-out' : undefined}
      style={{ '--own': isLeftOut ? 'var(--line)' : trailInk(setup.included.indexOf(robot)) }}
    >
      <div class="who">
        {title ?? <b>{name}</b>}
        <span class="aside">{facts.filter(Boolean).join(' · ')}</span>
      </div>
      <p class={`state ${tone}`}>
        {tone !== 'plain' && <Icon name={tone === 'good' ? 'check' : 'warn'} />}
        {label}
      </p>
      <div class="buttons">
        <Remedy setup={setup} robot={robot} needs={status.needs} />
        {actions}
        <Action
          label={`${isLeftOut ? 'Take in' : 'Leave out'} ${name}`}
          disabled={setup.isRunning}
          onClick={() => leaveOut(setup, [robot], !isLeftOut)}
        >
          {isLeftOut ? 'Take in' : 'Leave out'}
        </Action>
        {last}
      </div>
      {status.detail && !activity && <p class="why">{status.detail}</p>}
      {children}
    </li>
  );
}

export function RobotList({
  setup,
  robots = setup.config.robots,
}: {
  setup: SetupStore;
  robots?: readonly RobotConfig[];
}) {
  return (
    <ul class="roster">
      {robots.map((robot) => (
        <RobotRow key={robot.name} setup={setup} robot={robot} />
      ))}
    </ul>
  );
}
