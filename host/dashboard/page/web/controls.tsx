import { messageOf } from '../../../system/errors.js';
import { Icon } from '../icon.js';
import { BoardsButton } from '../setup/boards-button.js';
import { useWatch } from '../watch.js';
import type { WebApp } from './web-app.js';

const CLOSES_MENU = { popovertarget: 'more', popovertargetaction: 'hide' } as const;

/** What the web page adds to the dashboard's top bar. */
export function Controls({ app }: { app: WebApp }) {
  const mode = useWatch(app, () => app.mode);
  const tell = (toast: string) => app.store.set({ toast });
  const complain = (error: unknown) => tell(messageOf(error));

  async function share() {
    const link = await app.linkToRun();
    history.replaceState(null, '', link);
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    tell(`The link to this layout, demon and seed is ${isCopied ? 'copied' : 'in the address bar'}.`);
  }

  return (
    <>
      <BoardsButton setup={app.boardSetup} tell={tell} />
      <button
        class="square"
        aria-label="More"
        title="Bodies, and a link"
        popovertarget="more"
        disabled={mode === 'boards'}
      >
        <Icon name="wait" />
      </button>
      <div id="more" class="menu" popover="auto">
        <button {...CLOSES_MENU} onClick={() => void app.simulate(mode === 'points').catch(complain)}>
          {mode === 'points' ? 'Simulate bodies on wheels' : 'Simulate points'}
        </button>
        <button {...CLOSES_MENU} onClick={() => void share().catch(complain)}>
          Copy a link <Icon name="link" />
        </button>
      </div>
    </>
  );
}
