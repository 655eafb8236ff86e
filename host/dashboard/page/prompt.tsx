import type { DashboardStore } from './store.js';
import { Icon } from './icon.js';
import { listed } from './words.js';

/** What the fleet waits for the user to decide. */
export function Prompt({ store }: { store: DashboardStore }) {
  const { question, covered = [] } = store.link?.status === 'open' ? store.link.state! : {};
  if (question) {
    return (
      <div class="toast info">
        <Icon name="info" />
        <p>{question.text}</p>
        <button onClick={() => store.send({ type: 'standing', at: 'starts' })}>
          They are on their starts
        </button>
        {question.canResume && (
          <button onClick={() => store.send({ type: 'standing', at: 'left' })}>Nobody has moved them</button>
        )}
      </div>
    );
  }
  if (covered.length === 0) return null;
  return (
    <div class="toast warning">
      <Icon name="eye" />
      <p>The tracker cannot see {listed(covered)}, so the robots wait.</p>
      <button onClick={() => store.send({ type: 'go on' })}>
        Go on without {covered.length > 1 ? 'them' : listed(covered)}
      </button>
    </div>
  );
}
