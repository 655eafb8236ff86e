import { type Change, MOVED_BY_USER, REMOVED_BY_USER, type RobotStatus } from '../../../model/fleet.js';
import { explainDrop } from '../../../model/drop-causes.js';
import { shortened } from '../../../export/drawing.js';
import type { RunState } from '../../protocol.js';
import type { Note, Recording } from '../../../export/recording.js';
import type { DashboardStore } from '../store.js';
import { Icon, type IconName } from '../icon.js';
import type { Player } from '../player.js';
import { faultAt } from '../table/robot-state.js';
import { describeChange, placeOf } from '../words.js';

const LINK_ICONS: Record<RobotStatus['link'], IconName> = {
  connected: 'check',
  idle: 'minus',
  connecting: 'wait',
  lost: 'close',
  none: 'minus',
};
const LOW_BATTERY_PERCENT = 20;
const LOG_LINES = 8;

function Battery({ percent }: { percent: number }) {
  return (
    <span class={percent < LOW_BATTERY_PERCENT ? 'battery low' : 'battery'}>
      <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
        <path d="M2.5 7.5h17v9h-17zM22 11v2" />
        <rect x="4.5" y="9.5" width={0.13 * Math.max(0, Math.min(percent, 100))} height="5" />
      </svg>
      {Math.round(percent)}%{percent < LOW_BATTERY_PERCENT && ' low'}
    </span>
  );
}

function Boards({ robots, player }: Pick<RunState, 'robots'> & { player?: Player }) {
  const faults = robots.map((_, robot) => player && faultAt(player.recording, player.index, robot));
  return (
    <table class="fleet">
      <thead>
        <tr>
          {['Robot', 'State', 'Battery', 'Firmware', 'Round trip'].map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {robots.map(({ name, link, batteryPercent, firmware, roundTripMs }, robot) => (
          <tr>
            <th scope="row" title={name}>
              {name}
            </th>
            <td class={faults[robot] ? 'close' : LINK_ICONS[link]}>
              <Icon name={faults[robot] ? 'close' : LINK_ICONS[link]} />
              {faults[robot] ?? (link === 'none' ? 'no radio' : link)}
            </td>
            <td>{batteryPercent === undefined ? '–' : <Battery percent={batteryPercent} />}</td>
            <td title={firmware}>{shortened(firmware ?? '–', 12)}</td>
            <td>{roundTripMs === undefined ? '–' : `${Math.round(roundTripMs)} ms`}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A trace keeps no batteries or links, but says what kind of run it was. */
function RecordedRun({ recording, isGuessing }: { recording: Recording; isGuessing: boolean }) {
  const { fleet, demon, seed, fairnessRounds, robotDiameterMm, tableMm } = recording.header;
  const facts = {
    Fleet: fleet,
    Robots: recording.names.length,
    Bodies: robotDiameterMm && `${robotDiameterMm} mm across`,
    Table: tableMm && `${tableMm.join(' × ')} mm`,
    Demon: demon,
    'Fair within': fairnessRounds && `${fairnessRounds} rounds`,
    Seed: seed,
    'Gathered at': isGuessing ? undefined : recording.end?.point && placeOf(recording, recording.end.point),
  };
  return (
    <dl class="facts">
      {Object.entries(facts).map(([term, fact]) => fact !== undefined && [<dt>{term}</dt>, <dd>{fact}</dd>])}
    </dl>
  );
}

/** Why each robot that is out of the run was dropped, and what to do about it. */
function Dropped({ player: { recording, index } }: { player: Player }) {
  const { header, names, snapshots } = recording;
  const { dropped, removed } = snapshots[index];
  const drops = snapshots
    .slice(0, index + 1)
    .flatMap(({ changes }) => changes.filter((change) => change.type === 'dropped'));
  const causes = new Map(drops.map(({ robot, cause }) => [robot, explainDrop(cause, header.fleet)]));
  const lost = [...causes].filter(([robot]) => dropped.includes(robot) && !removed.includes(robot));
  if (lost.length === 0) return null;
  return (
    <section>
      <header>
        <h2>Dropped robots</h2>
      </header>
      <dl class="facts">
        {lost.map(([robot, { cause, nextStep }]) => [
          <dt>{shortened(names[robot], 24)}</dt>,
          <dd>
            <b>{cause.charAt(0).toUpperCase() + cause.slice(1)}.</b> {nextStep}
          </dd>,
        ])}
      </dl>
    </section>
  );
}

/** A change is found as its round ends, and so belongs to the next snapshot. The user's edits come between rounds. */
function dateOfChange(change: Change, snapshot: number): string {
  const isEdit =
    change.type === 'joined' || change.cause === MOVED_BY_USER || change.cause === REMOVED_BY_USER;
  return snapshot === 0 ? 'Start' : `${isEdit ? 'After round' : 'Round'} ${snapshot}`;
}

function dateOfNote({ snapshots }: Recording, { snapshot, timeMs }: Note): string {
  const { played, startMs } = snapshots[snapshot];
  if (played && timeMs > startMs) return `Round ${snapshot + 1}`;
  return snapshot === 0 ? 'Start' : `After round ${snapshot}`;
}

function Log({ player: { recording, index } }: { player: Player }) {
  const { header, names, snapshots, notes } = recording;
  const changes = snapshots.flatMap(({ changes }, snapshot) =>
    changes.map((change) => ({
      snapshot,
      date: dateOfChange(change, snapshot),
      text: describeChange(recording, change),
    })),
  );
  const crashes = (header.departures?.crashes ?? []).map(([robot, round]) => ({
    snapshot: round - 1,
    date: `Round ${round}`,
    text: `${shortened(names[robot] ?? '', 24)} has crashed, and never moves again.`,
  }));
  const lines = [
    ...changes,
    ...crashes,
    ...notes.map((note) => ({ ...note, date: dateOfNote(recording, note) })),
  ]
    .filter(({ snapshot }) => snapshot <= index)
    .sort((p, q) => p.snapshot - q.snapshot)
    .slice(-LOG_LINES);
  return (
    <section>
      <header>
        <h2>Events</h2>
      </header>
      {lines.length === 0 && <p class="aside">No lost link, reboot or disturbance so far.</p>}
      <dl class="facts">{lines.reverse().map(({ date, text }) => [<dt>{date}</dt>, <dd>{text}</dd>])}</dl>
    </section>
  );
}

export function FleetPanel({ store: { live, player, isGuessing } }: { store: DashboardStore }) {
  return (
    <>
      <section>
        {live && live.robots.length > 0 ? (
          <Boards robots={live.robots} player={player} />
        ) : (
          player && <RecordedRun recording={player.recording} isGuessing={isGuessing} />
        )}
      </section>
      {player && <Dropped player={player} />}
      {player && <Log player={player} />}
    </>
  );
}
