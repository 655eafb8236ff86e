import { useMemo } from 'preact/hooks';
import { monitorsFor } from '../../../model/monitors.js';
import { MONITOR_NAMES, type MonitorName, type Violation } from '../../../model/types.js';
import type { Recording } from '../../../export/recording.js';
import { Icon, type IconName } from '../icon.js';
import type { Player } from '../player.js';

const MEANINGS: Record<MonitorName, string> = {
  round_simplify: 'Frames do not matter',
  same_destination: 'One destination',
  never_forbidden: 'Never bivalent',
  round_lt_config: 'The measure falls',
  Gathering_in_R2: 'Gathers and stays',
  phase_graph: 'Follows the graph',
  fairness: 'The demon is fair',
  arrival: 'Robots arrive',
};

function firstFailures({ snapshots }: Recording): Map<string, Violation> {
  const failures = snapshots.flatMap(({ played }) => played?.violations ?? []);
  return new Map(failures.reverse().map((failure) => [failure.theorem, failure]));
}

function stateOf(name: string, { recording, index }: Player, failure?: Violation): [IconName, string] {
  if (failure) return ['close', `failed in round ${failure.round}`];
  const isWatched = monitorsFor(recording.header.departures?.robogram === undefined, true).some(
    ({ monitor }) => monitor.name === name,
  );
  if (!isWatched) return ['minus', 'does not apply'];
  if (name === 'fairness' && !recording.header.fairnessRounds) return ['minus', 'no bound was promised'];
  if (recording.doubt) return ['wait', 'not confirmed'];
  return index === 0 ? ['wait', 'nothing checked yet'] : ['check', 'holds'];
}

export function Monitors({ player }: { player: Player }) {
  const { recording, revision, index } = player;
  const failures = useMemo(() => firstFailures(recording), [recording, revision]);
  const failed = [...failures.values()]
    .filter(({ round }) => round <= index)
    .sort((p, q) => p.round - q.round);
  const names = new Set([...MONITOR_NAMES, ...failed.map(({ theorem }) => theorem)]);
  return (
    <>
      <ul class="monitors">
        {[...names].map((name) => {
          const [icon, state] = stateOf(
            name,
            player,
            failed.find(({ theorem }) => theorem === name),
          );
          return (
            <li class={icon} title={`${name}: ${state}`}>
              <Icon name={icon} />
              {Object.hasOwn(MEANINGS, name) ? MEANINGS[name as MonitorName] : name}
              <span class="unseen">: {state}</span>
            </li>
          );
        })}
      </ul>
      {failed.map(({ theorem, round, robot, detail }) => (
        <p class="failure">
          Round {round}: {recording.names[robot]} breaks <code>{theorem}</code>: {detail}.
        </p>
      ))}
    </>
  );
}
