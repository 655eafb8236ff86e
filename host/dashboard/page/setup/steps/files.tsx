import { useRef } from 'preact/hooks';
import { CONFIG_FILE, parseConfig } from '../../../../files/config/config.js';
import { messageOf } from '../../../../system/errors.js';
import { OpenButton } from '../../open-button.js';
import { typeConfig } from '../editing.js';
import { forget, openConfig, saveConfig } from '../files.js';
import { Action } from '../forms/action.js';
import { lossesBetween } from '../losses.js';
import type { SetupStore } from '../store.js';

function problemIn(draft: string): string | undefined {
  try {
    parseConfig(draft);
  } catch (error) {
    return messageOf(error);
  }
}

export function FilesStep({ setup }: { setup: SetupStore }) {
  const { configText, draft } = setup.stored;
  const before = useRef(configText);
  // A paste can replace everything at a stroke, as opening a file does.
  function onInput({ currentTarget, inputType }: InputEvent) {
    if (draft === undefined) before.current = configText;
    typeConfig(setup, (currentTarget as HTMLTextAreaElement).value);
    const [old, losses] = [
      before.current,
      inputType === 'insertFromPaste' && setup.stored.draft === undefined,
    ];
    const lost = losses ? lossesBetween(old, setup.stored.configText) : [];
    if (lost.length > 0)
      setup.tell(`That paste drops or changes ${lost.join('; ')}.`, 'caution', {
        Undo: () => typeConfig(setup, old),
      });
  }
  return (
    <>
      <p class="lead">
        The steps write this {CONFIG_FILE}, which the <code>gatherbot</code> command reads too. What you type
        here counts at once.
      </p>
      <div class="buttons">
        <Action icon="save" onClick={() => saveConfig(setup)}>
          Save the config
        </Action>
        <OpenButton disabled={setup.isBusy} onFile={(file) => openConfig(setup, file)}>
          Open a config
        </OpenButton>
        <Action disabled={setup.isBusy} onClick={() => forget(setup)}>
          Forget this fleet
        </Action>
      </div>
      <div class="json">
        <textarea
          aria-label={CONFIG_FILE}
          aria-invalid={draft !== undefined}
          aria-describedby="json-notes"
          spellcheck={false}
          autocapitalize="off"
          readOnly={setup.isBusy}
          value={draft ?? configText}
          onInput={onInput}
        />
        <div id="json-notes" class="stack">
          {draft === undefined ? (
            setup.config.notes.map((note) => <p class="note caution">{note}</p>)
          ) : (
            <div class="note bad">
              <p>{problemIn(draft)}</p>
              <Action
                icon="undo"
                onClick={() => setup.changeUndoably({ draft: undefined }, 'Discarded the edit.')}
              >
                Discard this edit
              </Action>
            </div>
          )}
        </div>
      </div>
      <p class="aside">
        Compiling your own robogram, <code>check</code>, <code>sweep</code> and the chip fleet need the
        command.
      </p>
    </>
  );
}
