import type { RobotStatus } from '../../../model/fleet.js';
import { shortened } from '../../../export/drawing.js';
import type { RunState } from '../../protocol.js';
import type { Recording } from '../../../export/recording.js';
import type { DashboardStore } from '../store.js';
import { Icon, type IconName } from '../icon.js';
import type { Player } from '../player.js';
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

function Boards({ robots }: Pick<RunState, 'robots'>) {
  return (
    <table class="fleet">
      <thead>
        <tr>
          {['Robot', 'Link', 'Battery', 'Firmware', 'Round trip'].map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {robots.map(({ name, link, batteryPercent, firmware, roundTripMs }) => (
          <tr>
            <th scope="row" title={name}>
              {name}
            </th>
            <td class={LINK_ICONS[link]}>
              <Icon name={LINK_ICONS[link]} />
              {link === 'none' ? 'no radio' : link}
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
function RecordedRun({ recording }: { recording: Recording }) {
  const { fleet, demon, seed, fairnessRounds, robotDiameterMm, tableMm } = recording.header;
  const facts = {
    Fleet: fleet,
    Robots: recording.names.length,
    Bodies: robotDiameterMm && `${robotDiameterMm} mm across`,
    Table: tableMm && `${tableMm.join(' × ')} mm`,
    Demon: demon,
    'Fair within': fairnessRounds && `${fairnessRounds} rounds`,
    Seed: seed,
    'Gathered at': recording.end?.point && placeOf(recording, recording.end.point),
  };
  return (
    <dl class="facts">
      {Object.entries(facts).map(([term, fact]) => fact !== undefined && [<dt>{term}</dt>, <dd>{fact}</dd>])}
    </dl>
  );
}

function Log({ player: { recording, index } }: { player: Player }) {
  const changes = recording.snapshots.flatMap(({ changes }, snapshot) =>
    changes.map((change) => ({ snapshot, text: describeChange(recording, change) })),
  );
  const lines = [...changes, ...recording.notes]
    .filter(({ snapshot }) => snapshot <= index)
    .sort((p, q) => p.snapshot - q.snapshot)
    .slice(-LOG_LINES);
  return (
    <section>
      <header>
        <h2>Events</h2>
      </header>
      {lines.length === 0 && <p class="aside">No lost link, reboot or disturbance so far.</p>}
      <dl class="facts">
        {lines.reverse().map(({ snapshot, text }) => [<dt>Round {snapshot + 1}</dt>, <dd>{text}</dd>])}
      </dl>
    </section>
  );
}

export function FleetPanel({ store: { live, player } }: { store: DashboardStore }) {
  return (
    <>
      <section>
        {live && live.robots.length > 0 ? (
          <Boards robots={live.robots} />
        ) : (
          player && <RecordedRun recording={player.recording} />
        )}
      </section>
      {player && <Log player={player} />}
    </>
  );
}
