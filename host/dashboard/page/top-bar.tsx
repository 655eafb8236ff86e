import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { shortened } from '../../export/drawing.js';
import { phaseName } from '../../model/explain.js';
import { PHASES } from '../../model/types.js';
import type { Choices } from '../../run/spec.js';
import type { SaveFormat, SessionState } from '../protocol.js';
import { Icon, IconButton } from './icon.js';
import { OpenButton } from './open-button.js';
import { useIsPhone } from './phone.js';
import type { DashboardStore } from './store.js';
import { ThemeButton } from './theme.js';

const DEMONS: Record<Choices['demon'], [label: string, meaning: string]> = {
  fsync: ['fsync', 'Everyone, in every round'],
  'round-robin': ['round-robin', 'One robot at a time, in turn'],
  random: ['random', 'A coin toss for each robot'],
  adversary: ['adversary', 'Delays gathering as long as fairness allows'],
  script: ['script', "The script's rounds, again and again"],
  you: ['be the demon', 'You click who is activated'],
};

const SAVES: Record<SaveFormat, [what: string, kind: string]> = {
  csv: ['Starting layout', 'CSV'],
  positions: ['Positions in each round', 'CSV'],
  jsonl: ['Trace', 'JSON Lines'],
  svg: ['Figure for a paper', 'SVG'],
  html: ['Page that works offline', 'HTML'],
};

const GENERATED = ['random', ...PHASES.filter((phase) => phase !== 'Gathered')] as const;

function Layouts({
  store,
  state: { examples, kept, source },
}: {
  store: DashboardStore;
  state: SessionState;
}) {
  const known: string[] = [...examples.map(({ name }) => name), ...kept, ...GENERATED];
  return (
    <label>
      Layout
      <select
        value={source}
        onChange={({ currentTarget }) => store.restart({ example: currentTarget.value })}
      >
        {!known.includes(source) && (
          <option value={source} disabled>
            {shortened(source || 'as they stand', 20)}
          </option>
        )}
        {kept.length > 0 && (
          <optgroup label="Yours">
            {kept.map((name) => (
              <option key={name} value={name}>
                {shortened(name, 30)}
              </option>
            ))}
          </optgroup>
        )}
        <optgroup label="Examples">
          {examples.map(({ name, description }) => (
            <option value={name} title={description}>
              {name}
            </option>
          ))}
        </optgroup>
        <optgroup label="Drawn from the seed">
          {GENERATED.map((name) => (
            <option value={name}>{name === 'random' ? name : `${name}: ${phaseName(name)}`}</option>
          ))}
        </optgroup>
      </select>
    </label>
  );
}

/** Follows a demon's name in the value of its option, if it plays under ASYNC. */
const ASYNC = ' async';

function Demons({
  store,
  state: { demon, isAsync, hasScript },
}: {
  store: DashboardStore;
  state: SessionState;
}) {
  const demons = Object.entries(DEMONS).filter(([name]) => name !== 'script' || hasScript);
  const choose = (value: string) =>
    store.restart({ demon: value.replace(ASYNC, '') as Choices['demon'], isAsync: value.endsWith(ASYNC) });
  return (
    <label>
      Demon
      <select
        value={demon + (isAsync ? ASYNC : '')}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        <optgroup label="Look and move at once, as in the paper">
          {demons.map(([name, [label, meaning]]) => (
            <option value={name} title={meaning}>
              {label}
            </option>
          ))}
        </optgroup>
        <optgroup label="Look now and move later, outside the theorem">
          {demons.map(([name, [, meaning]]) => (
            <option value={name + ASYNC} title={meaning}>
              ASYNC: {name}
            </option>
          ))}
        </optgroup>
      </select>
    </label>
  );
}

export function Setup({ store, state }: { store: DashboardStore; state: SessionState }) {
  const { seed, canArrange, isTouring } = state;
  return (
    <div class="setup" role="group" aria-label="Set up a run">
      <Layouts store={store} state={state} />
      {canArrange && (
        <button
          class={store.isMarked ? 'arrange primary' : 'arrange'}
          title="Bring the robots to the layout's places"
          onClick={() => store.send({ type: 'arrange' })}
        >
          Arrange
        </button>
      )}
      <button
        aria-pressed={isTouring}
        title="Arrange and gather each phase in turn, again and again"
        onClick={() => store.send({ type: 'tour', isOn: !isTouring })}
      >
        <Icon name="loop" /> Tour
      </button>
      <Demons store={store} state={state} />
      <label>
        Seed
        <input
          key={seed}
          type="number"
          required
          min={0}
          max={2 ** 32 - 1}
          defaultValue={seed}
          onChange={({ currentTarget }) =>
            currentTarget.reportValidity() && store.restart({ seed: currentTarget.valueAsNumber })
          }
        />
      </label>
    </div>
  );
}

function Files({ store }: { store: DashboardStore }) {
  const { source = '', kept = [] } = store.live ?? {};
  return (
    <>
      <OpenButton
        title="Open a layout or a trace, or drop one on the page"
        onFile={(file) => store.open(file)}
      >
        <span class="wide">Open</span>
      </OpenButton>
      <button title="Save the layout, the trace or an export" popovertarget="saves" disabled={!store.player}>
        <Icon name="save" /> <span class="wide">Save</span>
      </button>
      <div id="saves" class="menu" popover="auto">
        {Object.entries(SAVES).map(([format, [what, kind]]) => (
          <button
            popovertarget="saves"
            popovertargetaction="hide"
            onClick={() => store.save(format as SaveFormat)}
          >
            {what} <span>{kind}</span>
          </button>
        ))}
        {kept.includes(source) && (
          <button
            class="apart"
            popovertarget="saves"
            popovertargetaction="hide"
            onClick={() => store.send({ type: 'forget' })}
          >
            Forget “{shortened(source, 24)}”
          </button>
        )}
      </div>
    </>
  );
}

export function TopBar({ store, children }: { store: DashboardStore; children?: ComponentChildren }) {
  const { link, live, replay } = store;
  const isPhone = useIsPhone();
  const bar = useRef<HTMLElement>(null);
  // Menus and messages go below the bar, however many rows it takes, so that none covers Stop.
  useLayoutEffect(() => {
    const { style } = document.documentElement;
    // eslint-disable-next-line no-restricted-syntax -- It is a CSS property, and no flag.
    const measure = () => style.setProperty('--bar-height', `${bar.current!.offsetHeight}px`);
    const observer = new ResizeObserver(measure);
    observer.observe(bar.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <header class="top-bar" ref={bar}>
      <h1>
        <svg viewBox="-16 -16 32 32" aria-hidden="true">
          <circle class="ring" r="11.5" />
          <path class="dots" d="M0 -11.5h0M10 5.75h0M-10 5.75h0" />
          <circle class="heart" r="4" />
        </svg>
        <span>gatherbot</span>
      </h1>
      {live && <p class="chip">{live.fleet} fleet</p>}
      {live && !isPhone && <Setup store={store} state={live} />}
      {replay && (
        <p class="chip file" title={replay.name}>
          Replay of <b>{shortened(replay.name, 40)}</b>
        </p>
      )}
      {replay && link && (
        <IconButton
          icon="close"
          label="Close the replay"
          onClick={() => store.set({ replay: undefined, selected: undefined })}
        />
      )}
      <div class="actions">
        {children}
        {link?.status === 'open' && <Files store={store} />}
        <ThemeButton />
        {link && (
          <button
            class="stop"
            aria-keyshortcuts="Escape"
            title="Halt every robot. Play goes on."
            onClick={() => store.stop()}
          >
            <Icon name="stop" /> Stop <kbd aria-hidden="true">Esc</kbd>
          </button>
        )}
      </div>
    </header>
  );
}
