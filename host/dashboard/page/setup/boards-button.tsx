import { useEffect } from 'preact/hooks';
import { shortened } from '../../../export/drawing.js';
import { HUNG } from '../../../radio/page/web-radio.js';
import { Icon } from '../icon.js';
import { useWatch } from '../watch.js';
import { chooseBoard } from './adding.js';
import { openScreen } from './progress.js';
import type { SetupStore } from './store.js';
import { namesOf } from './words.js';

/** Opens the set-up. During a run, it also asks for the click that brings back a board that the browser forgot. */
export function BoardsButton({
  setup,
  tell,
}: {
  setup: SetupStore;
  tell(text: string, isGood?: boolean): void;
}) {
  useWatch(setup, () => setup.revision);
  const forgotten = setup.isRunning
    ? setup.included.filter(({ address }) => setup.radio.hasForgotten(address!))
    : [];
  const [first] = forgotten;
  const label = first && `Connect ${shortened(first.name, 12)}`;
  const request =
    first && `The browser has forgotten ${namesOf(forgotten)}. Press ${label}, and choose its board.`;
  const problem = setup.isRunning && setup.radio.isHung ? HUNG : request;
  useEffect(() => void (problem && tell(problem)), [problem]);

  async function connect() {
    await chooseBoard(setup, first);
    if (setup.message) tell(setup.message.text, setup.message.tone === 'good');
  }

  return (
    <>
      {first && (
        <button class="primary" onClick={connect}>
          <Icon name="link" /> {label}
        </button>
      )}
      <button title="Set up real robots, and run them" onClick={() => openScreen(setup)}>
        <Icon name="board" /> <span class="roomy">Boards</span>
      </button>
    </>
  );
}
