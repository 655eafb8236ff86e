import { useRef, useState } from 'preact/hooks';
import { BOARDS } from '../../../files/config/boards.js';
import { CONFIG_FILE, type RobotConfig } from '../../../files/config/config.js';
import { download } from '../download.js';
import { Icon, IconButton } from '../icon.js';
import { OpenButton } from '../open-button.js';
import { Camera } from '../panels/camera.js';
import { useWatch } from '../watch.js';
import type { BoardSetupStore, Calibrating } from './board-setup-store.js';
import type { WebApp } from './web-app.js';

interface Props {
  readonly boardSetup: BoardSetupStore;
  /** While the boards are being run or worked on, nothing else may touch them or their files. */
  readonly isBusy: boolean;
}

function Board({ boardSetup, isBusy, robot, byCamera }: Props & { robot: RobotConfig; byCamera: boolean }) {
  const { name, board, drive, address, wheels } = robot;
  const isChosen = boardSetup.isChosen(robot);
  const { text, isTrouble, share } = (isChosen && boardSetup.statuses.get(address!)) || {
    text: 'Not connected. A browser needs one click for each board, again after a reload.',
  };
  return (
    <li>
      <div class="row">
        <b>
          {name}{' '}
          <span class="aside">
            {[BOARDS[board].title, drive !== 'none' && drive, address].filter(Boolean).join(' · ')}
          </span>
        </b>
        {!isChosen && (
          <button aria-label={`Connect ${name}`} disabled={isBusy} onClick={() => boardSetup.add(robot)}>
            Connect
          </button>
        )}
        {isChosen && wheels && (
          <button
            aria-label={`Calibrate ${name}`}
            disabled={isBusy || !boardSetup.stored.key}
            onClick={() => boardSetup.calibrate(robot, byCamera)}
          >
            Calibrate
          </button>
        )}
      </div>
      <p class={isTrouble ? 'trouble' : 'aside'}>{text}</p>
      {share !== undefined && <progress aria-label={`Flashing ${name}`} value={share} />}
    </li>
  );
}

function Calibration({ boardSetup, said, question, camera }: Calibrating & { boardSetup: BoardSetupStore }) {
  function onSubmit(event: SubmitEvent) {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    question!.answer(form.querySelector('input')!.value);
    form.reset();
  }
  return (
    <section aria-label="Calibration">
      <div class="row">
        <p role="status">{said}</p>
        <button class="stop" onClick={() => boardSetup.giveUp()}>
          <Icon name="stop" /> Stop
        </button>
      </div>
      {camera && <Camera camera={camera} />}
      {question && (
        <form class="row" onSubmit={onSubmit}>
          <label class="question">
            {question.text.trim()} <input ref={(input) => input?.focus()} autocomplete="off" />
          </label>
          <button class="primary">Enter</button>
        </form>
      )}
    </section>
  );
}

function Key({ boardSetup, isBusy }: Props) {
  const { key, isKeySaved } = boardSetup.stored;
  return (
    <section>
      <h3>2. Keep the key</h3>
      <p class={isKeySaved ? 'aside' : ''}>
        Flashing locks each board with the fleet key, and a browser may forget it. Keep the file: the command
        reads it as <code>.gatherbot/fleet.key</code>, beside {CONFIG_FILE}.
      </p>
      <div class="row">
        <button onClick={() => download('fleet.key', `${boardSetup.ensureKey()}\n`)}>
          <Icon name="save" /> Save the key
        </button>
        {key && !isKeySaved && (
          <button class="primary" onClick={() => boardSetup.confirmKeySaved()}>
            <Icon name="check" /> I have the file
          </button>
        )}
        <OpenButton disabled={isBusy} onFile={(file) => boardSetup.openKey(file)}>
          Open a key
        </OpenButton>
      </div>
    </section>
  );
}

function Config({ boardSetup, isBusy }: Props) {
  const { configText } = boardSetup.stored;
  const editor = useRef<HTMLTextAreaElement>(null);
  return (
    <section>
      <h3>{CONFIG_FILE}</h3>
      {!boardSetup.isStored && (
        <p class="caution">This browser keeps nothing over a reload. Save the config too.</p>
      )}
      {boardSetup.config.notes.map((note) => (
        <p class="caution">{note}</p>
      ))}
      <div class="row">
        <button onClick={() => download(CONFIG_FILE, configText)}>
          <Icon name="save" /> Save the config
        </button>
        <OpenButton disabled={isBusy} onFile={(file) => boardSetup.openConfig(file)}>
          Open a config
        </OpenButton>
        <button disabled={isBusy} onClick={() => boardSetup.forget()}>
          Forget this fleet
        </button>
      </div>
      <details>
        <summary>Edit names, motors, pins and the table</summary>
        <textarea
          key={configText}
          ref={editor}
          aria-label={CONFIG_FILE}
          rows={14}
          spellcheck={false}
          defaultValue={configText}
        />
        <button disabled={isBusy} onClick={() => boardSetup.openConfig(editor.current!.value)}>
          Apply
        </button>
      </details>
    </section>
  );
}

function Steps({ app, close }: { app: WebApp; close(): void }) {
  const boardSetup = app.boardSetup;
  const [byCamera, setByCamera] = useState(false);
  const { config, setup, doing, problem, calibrating, stored } = boardSetup;
  const isRunning = app.mode === 'boards';
  const props = { boardSetup, isBusy: isRunning || doing !== undefined };
  const canFlash = stored.isKeySaved && config.robots.some((robot) => boardSetup.isChosen(robot));
  return (
    <>
      {isRunning && (
        <div class="row caution">
          <p>The boards are in a run.</p>
          <button onClick={() => void app.simulate()}>End it</button>
        </div>
      )}
      <div class="news" role="status">
        {doing && <p class="caution">{doing}</p>}
      </div>
      <div class="news" role="alert">
        {problem && <p class="trouble">{problem}</p>}
      </div>
      {calibrating && <Calibration boardSetup={boardSetup} {...calibrating} />}
      <section>
        <div class="row">
          <h3>1. Add three boards or more</h3>
          <button
            class={config.robots.length < 3 ? 'primary' : ''}
            disabled={props.isBusy}
            onClick={() => boardSetup.add()}
          >
            <Icon name="plus" /> Add a board
          </button>
        </div>
        <ul class="boards">
          {config.robots.map((robot) => (
            <Board {...props} robot={robot} byCamera={byCamera} />
          ))}
        </ul>
      </section>
      <Key {...props} />
      <section>
        <div class="row">
          <h3>3. Flash them, and run</h3>
          {config.robots.some(({ drive }) => drive !== 'none') && (
            <label>
              <input type="checkbox" checked={byCamera} onChange={() => setByCamera(!byCamera)} /> Track with
              the webcam
            </label>
          )}
          <button disabled={props.isBusy || !canFlash} onClick={() => boardSetup.flash()}>
            Flash
          </button>
          <button
            class="primary"
            disabled={props.isBusy || !setup}
            onClick={() => void app.runBoards(setup!, byCamera).then(close)}
          >
            <Icon name="play" /> Run the boards
          </button>
        </div>
      </section>
      <Config {...props} />
    </>
  );
}

export function BoardsDialog({ app, close }: { app: WebApp; close(): void }) {
  useWatch(app.boardSetup, () => app.boardSetup.revision);
  return (
    <>
      <div class="row">
        <h2 id="boards-title">Real boards</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      {'bluetooth' in navigator ? (
        <Steps app={app} close={close} />
      ) : (
        <p class="caution">
          This browser gives the page no Web Bluetooth, so it can only simulate. Chrome, Edge and Opera have
          it on Windows, macOS, ChromeOS and Android, for a page on https or on disk. On Linux, switch on Web
          Bluetooth in chrome://flags.
        </p>
      )}
      <section>
        <p class="aside">
          Compiling your own robogram, <code>check</code>, <code>sweep</code> and the chip fleet need the{' '}
          <code>gatherbot</code> command, and so does printing markers.
        </p>
      </section>
    </>
  );
}
