import { useRef } from 'preact/hooks';
import { BOARD_TITLES, DEFAULT_BOARD } from '../../../../files/config/boards.js';
import { type Build, descriptionOf, fleetBuildIn, standardBuild } from '../../../../files/config/builds.js';
import { DRIVE_KINDS, DRIVES } from '../../../../files/config/drives.js';
import { listed } from '../../../../files/config/words.js';
import { OpenButton } from '../../open-button.js';
import { setBuild } from '../editing.js';
import { openConfig } from '../files.js';
import { BuildForm } from '../forms/build-form.js';
import { PICTURES } from '../pictures.js';
import type { SetupStore } from '../store.js';

interface Way {
  readonly title: string;
  readonly text: string;
  readonly drives: readonly Build['drive'][];
}

const KITS = DRIVE_KINDS.filter((kind) => DRIVES[kind].board);

const WAYS: Record<keyof typeof PICTURES, Way> = {
  hand: {
    title: 'Carried by hand',
    text: 'Each board lies on a printed card. It decides where to go, and the class carries it there.',
    drives: ['hand'],
  },
  kit: {
    title: 'A kit',
    text: `A micro:bit V2 in a ${listed(KITS.map((kind) => DRIVES[kind].title))}, under a webcam. There is nothing to wire.`,
    drives: KITS,
  },
  built: {
    title: 'Built robots',
    text: 'Robots on two wheels that you have wired to a board’s pins.',
    drives: DRIVE_KINDS.filter((kind) => !KITS.includes(kind)),
  },
  alone: {
    title: 'Boards alone',
    text: 'They stay on the desk, blink as they decide, and move only on the screen.',
    drives: ['none'],
  },
};

export function RobotsStep({ setup }: { setup: SetupStore }) {
  const { robots, notes } = setup.config;
  const form = useRef<HTMLElement>(null);
  const build = fleetBuildIn(setup.stored.configText);
  const chosen = Object.values(WAYS).find(({ drives }) => drives.includes(build?.drive as Build['drive']));
  const board = build?.board ?? robots[0]?.board ?? DEFAULT_BOARD;
  return (
    <>
      <p class="lead">What do you have? You need three boards or more: {BOARD_TITLES}.</p>
      <div class="ways" role="group" aria-label="What you have">
        {Object.entries(WAYS).map(([name, way]) => {
          const Picture = PICTURES[name as keyof typeof WAYS];
          const choose = () => {
            setBuild(setup, standardBuild(way.drives[0], board));
            // On a phone the form that follows is below the fold.
            requestAnimationFrame(() => form.current?.scrollIntoView({ block: 'nearest' }));
          };
          return (
            <button
              aria-pressed={way === chosen}
              aria-disabled={setup.isBusy}
              onClick={() => setup.isBusy || way === chosen || choose()}
            >
              <Picture />
              <b>{way.title}</b>
              <span>{way.text}</span>
            </button>
          );
        })}
      </div>
      {!build && robots.length > 0 && (
        <p class="note">This fleet has robots of several kinds. The next step has a form for each robot.</p>
      )}
      {build && chosen && descriptionOf(build.drive) && (
        <section ref={form} class="box" aria-label={chosen.title}>
          <BuildForm
            {...{ setup, build, drives: chosen.drives }}
            asksBoard={robots.every(({ address }) => !address)}
            onChange={(changed) => setBuild(setup, changed)}
          />
          {build.pins && (
            <p class="aside">
              Give the motors a battery of their own, and join its ground to the board’s. Calibration finds
              out which way each one turns. Other motors need a driver of your own, which only the command can
              compile.
            </p>
          )}
        </section>
      )}
      {notes.map((note) => (
        <p class="note caution">{note}</p>
      ))}
      <div class="buttons">
        <p class="aside">Have you set these robots up before?</p>
        <OpenButton disabled={setup.isBusy} onFile={(file) => openConfig(setup, file)}>
          Open a config
        </OpenButton>
      </div>
    </>
  );
}
