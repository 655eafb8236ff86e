import type { ComponentChildren } from 'preact';
import { followsGatherR2 } from '../../export/recording.js';
import { Bivalent } from './bivalent.js';
import { Caption } from './caption.js';
import { GuessList } from './guess-list.js';
import type { DashboardStore } from './store.js';
import { Icon } from './icon.js';
import { Messages } from './messages.js';
import { Camera } from './panels/camera.js';
import { Tabs } from './panels/tabs.js';
import type { Player } from './player.js';
import { useIsPhone } from './phone.js';
import { Rule } from './rule.js';
import { Table } from './table/table.js';
import { Setup, TopBar } from './top-bar.js';
import { Transport } from './transport.js';
import { useWatch } from './watch.js';

function RunView({ store, player }: { store: DashboardStore; player: Player }) {
  const { recording, index } = player;
  const { analysis, dropped, removed } = recording.snapshots[index];
  const { bivalent, towers } = analysis;
  return (
    <div class="card run-view">
      <Caption store={store} player={player} />
      {store.isGuessing ? (
        <GuessList guesses={store.guesses} />
      ) : bivalent &&
        followsGatherR2(recording) &&
        dropped.length === removed.length &&
        !store.present?.places ? (
        <Bivalent height={towers[0].height} canEdit={store.canEdit} />
      ) : (
        <Rule recording={recording} index={index} hasPlaces={!!store.present?.places} />
      )}
      <Table store={store} player={player} />
      <Transport store={store} player={player} />
    </div>
  );
}

/** In place of the table while nobody knows where the robots are. */
function Waiting({ store }: { store: DashboardStore }) {
  const { live, link } = store;
  const hasFailed = live !== undefined && live.stage !== 'opening';
  const waitsFor = live
    ? live.question
      ? 'Where do the robots stand?'
      : 'Waiting for the robots'
    : link?.status === 'connecting'
      ? 'Connecting'
      : 'Not connected';
  return (
    <div class="card waiting" role="status">
      <Icon name={hasFailed ? 'warn' : 'wait'} />
      <h2>{hasFailed ? 'The fleet is not running' : waitsFor}</h2>
      <p>{live?.message}</p>
      {hasFailed && (
        <button class="primary" onClick={() => store.restart()}>
          <Icon name="restart" /> Start again
        </button>
      )}
    </div>
  );
}

/** `children` are further controls for the top bar. */
export function App({ store, children }: { store: DashboardStore; children?: ComponentChildren }) {
  useWatch(store, () => store.revision);
  const { player, link } = store;
  useWatch(
    player,
    () => player && [player.revision, player.index, player.mode, player.isAtEnd, store.isGuessing].join(),
  );
  const isPhone = useIsPhone();
  const camera = link?.state?.camera;
  return (
    <>
      <TopBar store={store}>{children}</TopBar>
      <Messages store={store} />
      <main class={camera ? (player ? 'with-camera' : 'with-camera camera-first') : ''}>
        {player ? <RunView store={store} player={player} /> : <Waiting store={store} />}
        {isPhone && store.live && <Setup store={store} state={store.live} />}
        {camera && <Camera camera={camera} onFailure={(problem) => store.tell(problem)} />}
        {(player || link?.state) && <Tabs store={store} />}
      </main>
    </>
  );
}
