import { BoardsButton } from '../setup/boards-button.js';
import { MoreMenu } from './more-menu.js';
import type { WebApp } from './web-app.js';

/** What the web page adds to the dashboard's top bar. */
export function Controls({ app }: { app: WebApp }) {
  const tell = (text: string, isGood?: boolean) => app.store.tell(text, isGood ? 'success' : 'warning');
  return (
    <>
      <BoardsButton setup={app.boardSetup} tell={tell} />
      <MoreMenu app={app} />
    </>
  );
}
