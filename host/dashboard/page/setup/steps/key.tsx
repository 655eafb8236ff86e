import { BOARD_KINDS, BOARDS } from '../../../../files/config/boards.js';
import { Icon } from '../../icon.js';
import { OpenButton } from '../../open-button.js';
import { confirmKeySaved, openKey, saveKey } from '../files.js';
import { Action } from '../forms/action.js';
import { RobotList } from '../robot-list.js';
import type { SetupStore } from '../store.js';

export function KeyStep({ setup }: { setup: SetupStore }) {
  const { key, isKeySaved } = setup.stored;
  const { robots } = setup.config;
  const locked = robots.filter(({ address }) => setup.findings.get(address!)?.kind === 'locked');
  const kinds = BOARD_KINDS.filter(
    (kind) => robots.length === 0 || robots.some(({ board }) => board === kind),
  );
  return (
    <>
      <p class="lead">
        Flashing locks each board with a key, so that the class next door cannot take over your robots. A
        browser may forget the key, so keep it in a file.
      </p>
      <div class="pair">
        <section class="box">
          <h3>New boards</h3>
          {isKeySaved ? (
            <p class="state good">
              <Icon name="check" /> You have the key in a file.
            </p>
          ) : (
            <p>
              {key
                ? 'Move fleet.key from your downloads to a place where you will find it next year.'
                : 'This makes a key for your fleet, and saves it as fleet.key.'}
            </p>
          )}
          <div class="buttons">
            <Action
              icon="save"
              isPrimary={!key && locked.length === 0}
              disabled={!key && setup.isBusy}
              onClick={() => saveKey(setup)}
            >
              Save the key
            </Action>
            {key && !isKeySaved && (
              <Action icon="check" isPrimary disabled={setup.isBusy} onClick={() => confirmKeySaved(setup)}>
                I have the file
              </Action>
            )}
          </div>
        </section>
        <section class="box">
          <h3>Boards that were flashed elsewhere</h3>
          <p>Open their fleet.key. The command keeps it in the folder .gatherbot, beside its config.</p>
          <div class="buttons">
            <OpenButton disabled={setup.isBusy} onFile={(file) => openKey(setup, file)}>
              Open a key
            </OpenButton>
          </div>
        </section>
      </div>
      {locked.length > 0 && <RobotList setup={setup} robots={locked} />}
      <details class="box">
        <summary>If a key is lost</summary>
        <p>
          Unlock each board with its button. Then check it, and flash it.
          {robots.some(({ wheels }) => wheels) &&
            ' Keep its wheels off the table meanwhile, since they may turn.'}
        </p>
        <dl>
          {kinds.map((kind) => (
            <>
              <dt>{BOARDS[kind].title}</dt>
              <dd>{BOARDS[kind].howToUnlock}</dd>
            </>
          ))}
        </dl>
      </details>
    </>
  );
}
