import { followsGatherR2 } from '../../../export/recording.js';
import type { Player } from '../player.js';
import { MeasureChart } from './measure.js';
import { Monitors } from './monitors.js';
import { PhaseGraph } from './phase-graph.js';

export function Why({ player }: { player: Player }) {
  const { recording, index } = player;
  const [weight, movers] = recording.snapshots[index].analysis.measure;
  return (
    <>
      <section>
        <header>
          <h2>Phases</h2>
          <p>{followsGatherR2(recording) ? 'd is dirty, c is clean' : 'as gatherR2 would class them'}</p>
        </header>
        <PhaseGraph recording={recording} index={index} />
      </section>
      {followsGatherR2(recording) && (
        <section>
          <header>
            <h2>Measure</h2>
            <p>
              phase weight <b>{weight}</b>, then robots to move <b>{movers}</b>
            </p>
          </header>
          <MeasureChart player={player} />
        </section>
      )}
      <section>
        <header>
          <h2>Monitors</h2>
          <p>checked in every round</p>
        </header>
        <Monitors player={player} />
      </section>
    </>
  );
}
