import { HUNG } from '../../../radio/page/web-radio.js';
import { Icon, IconButton } from '../icon.js';
import { Action } from './forms/action.js';
import type { SetupStore } from './store.js';

/** Progress, results and questions. It lies outside the part that scrolls, so it is always in sight. */
export function MessageBar({ setup, endRun }: { setup: SetupStore; endRun(): void }) {
  const { task, message, calibrating, isRunning } = setup;
  const dismiss = () => setup.set({ message: undefined });
  const said = message && (
    <div class={`note ${message.tone}`}>
      <Icon name={message.tone === 'good' ? 'check' : 'warn'} />
      <p>{message.text}</p>
      {Object.entries(message.actions ?? {}).map(([label, act]) => (
        <Action disabled={task !== undefined} onClick={() => (dismiss(), act())}>
          {label}
        </Action>
      ))}
      {!message.actions && <IconButton icon="close" label="Dismiss" onClick={dismiss} />}
    </div>
  );
  return (
    <div class="message-bar">
      <div role="status">
        {task && (
          <div class="note task">
            <p>{task.text}</p>
            {!calibrating && (
              <progress
                aria-label="Progress"
                {...(task.share !== undefined && { value: task.share })}
                key={task.share === undefined}
              />
            )}
            {!calibrating && (
              <Action disabled={task.isCancelled} onClick={() => setup.cancel()}>
                Cancel
              </Action>
            )}
          </div>
        )}
        {isRunning && !task && (
          <div class="note">
            <p>The boards are in a run, so nothing here can be changed.</p>
            <Action onClick={endRun}>End the run</Action>
          </div>
        )}
        {message?.tone === 'good' && said}
      </div>
      <div role="alert">
        {setup.radio.isHung ? (
          <div class="note bad">
            <Icon name="warn" />
            <p>{HUNG}</p>
            <Action onClick={() => location.reload()}>Reload</Action>
          </div>
        ) : (
          message?.tone !== 'good' && said
        )}
      </div>
    </div>
  );
}
