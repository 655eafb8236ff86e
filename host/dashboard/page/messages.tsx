import { Icon, IconButton, type IconName } from './icon.js';
import { Prompt } from './prompt.js';
import type { DashboardStore, Message } from './store.js';

const ICONS: Record<Message['tone'], IconName> = { warning: 'warn', success: 'check', info: 'info' };

const LINK_PROBLEMS: Record<string, string | undefined> = {
  lost: 'The connection to gatherbot is lost, which stops any real robots that move. Trying again…',
  refused: 'This page has no valid token. Open the link that gatherbot ui printed in the terminal.',
};

/** Questions and messages. They have a row of their own under the top bar, so that they cover nothing. */
export function Messages({ store }: { store: DashboardStore }) {
  const problem = LINK_PROBLEMS[store.link?.status ?? ''];
  const message: Message | undefined = problem ? { text: problem, tone: 'warning' } : store.message;
  return (
    <div class="toasts" role="alert">
      <Prompt store={store} />
      {message && (
        <div class={`toast ${message.tone}`}>
          <Icon name={ICONS[message.tone]} />
          <p>{message.text}</p>
          {message.offer && <button onClick={message.offer.take}>{message.offer.label}</button>}
          {!problem && (
            <IconButton icon="close" label="Dismiss" onClick={() => store.set({ message: undefined })} />
          )}
        </div>
      )}
    </div>
  );
}
