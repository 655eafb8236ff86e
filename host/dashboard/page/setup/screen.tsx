// The guided screen that sets up real boards. It covers the dashboard, whose run and camera go on beneath it.
import type { ComponentChild, ComponentType } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { Icon, IconButton } from '../icon.js';
import { useWatch } from '../watch.js';
import { keepCalling } from './calling.js';
import { openDropped } from './files.js';
import { Action } from './forms/action.js';
import { MessageBar } from './message-bar.js';
import { pass, type Step, STEP_TITLES, stepsOf } from './progress.js';
import type { StartRun } from './running.js';
import { BoardsStep } from './steps/boards.js';
import { CalibrateStep } from './steps/calibrate.js';
import { FilesStep } from './steps/files.js';
import { FlashStep } from './steps/flash.js';
import { KeyStep } from './steps/key.js';
import { MarkersStep } from './steps/markers.js';
import { RobotsStep } from './steps/robots.js';
import { RunStep } from './steps/run.js';
import { TableStep } from './steps/table.js';
import type { SetupStore, StepName } from './store.js';

interface Props {
  readonly setup: SetupStore;
  readonly start: StartRun;
  stopRun(): void;
  endRun(): void;
}

const VIEWS: Record<StepName, ComponentType<Props>> = {
  robots: RobotsStep,
  boards: BoardsStep,
  key: KeyStep,
  flash: FlashStep,
  table: TableStep,
  markers: MarkersStep,
  calibrate: CalibrateStep,
  run: RunStep,
  files: FilesStep,
};

function StepList({ setup, steps }: { setup: SetupStore; steps: readonly Step[] }) {
  const button = (name: StepName, sign: ComponentChild, isDone = false) => (
    <button
      class={isDone ? 'done' : undefined}
      aria-current={name === setup.step && 'step'}
      aria-disabled={setup.calibrating !== undefined}
      onClick={() => setup.calibrating || setup.goTo(name)}
    >
      <span class="sign" aria-hidden="true">
        {sign}
      </span>
      <span class="step-title">{STEP_TITLES[name]}</span>
      {isDone && <span class="unseen">, done</span>}
    </button>
  );
  return (
    <nav aria-label="Steps">
      <ol>
        {steps.map(({ name, isDone }, i) => (
          <li key={name}>{button(name, isDone ? <Icon name="check" /> : i + 1, isDone)}</li>
        ))}
      </ol>
      {button('files', '{}')}
    </nav>
  );
}

function Cautions({ setup }: { setup: SetupStore }) {
  return (
    <>
      {!('bluetooth' in navigator) && (
        <p class="note caution">
          This browser gives the page no Web Bluetooth, so it cannot reach a board. Chrome, Edge and Opera
          have it on Windows, macOS, ChromeOS and Android, for a page on https or on disk. On Linux, switch on
          Web Bluetooth in chrome://flags.
        </p>
      )}
      {!setup.isStored && (
        <p class="note caution">This browser keeps nothing over a reload. Save the config too.</p>
      )}
    </>
  );
}

function OpenScreen(props: Props & { step: StepName }) {
  const { setup, step, stopRun, endRun } = props;
  const { calibrating, isRunning } = setup;
  const [dialog, content] = [useRef<HTMLDialogElement>(null), useRef<HTMLDivElement>(null)];
  const close = () => setup.set({ step: undefined });
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    return () => element.close();
  }, []);
  useEffect(() => keepCalling(setup), []);
  useLayoutEffect(() => {
    content.current!.scrollTop = 0;
    if (!calibrating?.question) content.current!.focus();
  }, [step, !calibrating]);

  useLayoutEffect(() => {
    // Esc must halt a robot wherever the focus is, and leave the screen open to say so.
    function onKeyDown(event: KeyboardEvent) {
      if (event.key !== 'Escape' || !(setup.calibrating || event.repeat)) return;
      event.preventDefault();
      setup.calibrating?.giveUp();
    }
    addEventListener('keydown', onKeyDown, { capture: true });
    return () => removeEventListener('keydown', onKeyDown, { capture: true });
  }, []);

  function onDrop(event: DragEvent) {
    event.stopPropagation();
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    document.body.classList.remove('dropping');
    if (!setup.isBusy) void openDropped(setup, file);
  }

  const steps = stepsOf(setup);
  const index = steps.findIndex(({ name }) => name === step);
  const [back, next] = index < 0 ? [] : [steps[index - 1], steps[index + 1]];
  const View = VIEWS[step];
  return (
    <dialog
      ref={dialog}
      class="guide"
      aria-labelledby="guide-title"
      onKeyDown={(event) => event.stopPropagation()}
      onClose={() => (setup.calibrating?.giveUp(), close())}
      onDrop={onDrop}
    >
      <div class="guide-bar">
        <h1 id="guide-title">
          <Icon name="board" /> Set up your robots
        </h1>
        {(calibrating || isRunning) && (
          <button
            class="stop"
            aria-keyshortcuts="Escape"
            onClick={() => (calibrating ? calibrating.giveUp() : stopRun())}
          >
            <Icon name="stop" /> Stop <kbd aria-hidden="true">Esc</kbd>
          </button>
        )}
        {!calibrating && <IconButton icon="close" label="Close" onClick={close} />}
      </div>
      <StepList setup={setup} steps={steps} />
      <div
        ref={content}
        class={`guide-step at-${step}`}
        role="region"
        aria-labelledby="step-title"
        tabindex={0}
      >
        <h2 id="step-title">
          {index >= 0 && (
            <span class="aside">
              Step {index + 1} of {steps.length}
            </span>
          )}{' '}
          {calibrating ? `Calibrating ${calibrating.name}` : STEP_TITLES[step]}
        </h2>
        <Cautions setup={setup} />
        <View {...props} />
      </div>
      <MessageBar setup={setup} endRun={endRun} />
      {(back || next) && !calibrating && (
        <div class="guide-foot">
          {back && <Action onClick={() => setup.goTo(back.name)}>Back</Action>}
          {next && (
            <Action
              isPrimary={steps[index].isDone || step === 'table' || step === 'markers'}
              onClick={() => pass(setup, next.name)}
            >
              Next: {STEP_TITLES[next.name]}
            </Action>
          )}
        </div>
      )}
    </dialog>
  );
}

export function SetupScreen(props: Props) {
  const { setup } = props;
  useWatch(setup, () => setup.revision);
  return setup.step ? <OpenScreen {...props} step={setup.step} /> : null;
}
