import type { ComponentChildren } from 'preact';
import { followsGatherR2 } from '../recording.js';
import { Bivalent } from './bivalent.js';
import { Caption, Remark } from './caption.js';
import type { Desk } from './desk.js';
import { Icon, IconButton } from './icon.js';
import { Camera } from './panels/camera.js';
import { Tabs } from './panels/tabs.js';
import type { Player } from './player.js';
import { useIsPhone } from './phone.js';
import { Prompt } from './prompt.js';
import { Rule } from './rule.js';
import { Table } from './table/table.js';
import { Setup, TopBar } from './top-bar.js';
import { Transport } from './transport.js';
import { useWatch } from './watch.js';

const LINK_PROBLEMS = {
  lost: 'The connection to gatherbot is lost, which stops any robots with motors. Trying again…',
  refused: 'This page has no valid token. Open the link that gatherbot ui printed in the terminal.',
};

function Stage({ desk, player }: { desk: Desk; player: Player }) {
  const { recording, index } = player;
  const { bivalent, towers } = recording.moments[index].analysis;
  return (
    <div class="card stage">
      <Caption desk={desk} player={player} />
      {bivalent && followsGatherR2(recording) && !desk.present?.places ? (
        <Bivalent height={towers[0].height} canEdit={desk.canEdit} />
      ) : (
        <Rule recording={recording} index={index} hasPlaces={!!desk.present?.places} />
      )}
      <Table desk={desk} player={player} />
      <Remark player={player} />
      <Transport desk={desk} player={player} />
    </div>
  );
}

/** In place of the table while nobody knows where the robots are. */
function Waiting({ desk }: { desk: Desk }) {
  const { live, link } = desk;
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
        <button class="primary" onClick={() => desk.restart()}>
          <Icon name="restart" /> Start again
        </button>
      )}
    </div>
  );
}

/** `children` are further controls for the top bar. */
export function App({ desk, children }: { desk: Desk; children?: ComponentChildren }) {
  useWatch(desk, () => desk.revision);
  const { player, link, toast } = desk;
  useWatch(player, () => player && [player.revision, player.index, player.mode, player.isAtEnd].join());
  const isPhone = useIsPhone();
  const camera = link?.state?.camera;
  const problem =
    link?.status === 'lost' || link?.status === 'refused' ? LINK_PROBLEMS[link.status] : undefined;
  return (
    <>
      <TopBar desk={desk}>{children}</TopBar>
      <main class={camera ? (player ? 'with-camera' : 'with-camera camera-first') : ''}>
        {player ? <Stage desk={desk} player={player} /> : <Waiting desk={desk} />}
        {isPhone && desk.live && <Setup desk={desk} state={desk.live} />}
        {camera && <Camera camera={camera} />}
        {(player || link?.state) && <Tabs desk={desk} />}
        <div class="toasts" role="alert">
          <Prompt desk={desk} />
          {(problem ?? toast) && (
            <div class="toast">
              <Icon name="warn" />
              <p>{problem ?? toast}</p>
              {!problem && (
                <IconButton icon="close" label="Dismiss" onClick={() => desk.set({ toast: undefined })} />
              )}
            </div>
          )}
        </div>
      </main>
    </>
  );
}
