// What the browser keeps for the camera view. Storage may be refused, and then every start is like the first.
import type { CameraSetup } from '../setup.js';
import type { Choice } from './webcam.js';
import type { StoredSurvey } from './worker.js';

const SURVEY_KEY = 'gatherbot.survey';
const CHOICE_KEY = 'gatherbot-camera';

function load<T>(key: string): T | undefined {
  try {
    return (JSON.parse(localStorage.getItem(key) ?? 'null') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function save(key: string, value: unknown): void {
  try {
    localStorage.setItem(key, JSON.stringify(value ?? null));
  } catch {
    // The view works without storage.
  }
}

/** The last survey of this very set-up. With it, a camera that has not moved can start with a corner hidden. */
export function keptSurvey(setup: CameraSetup): StoredSurvey | undefined {
  const stored = load<{ setup?: CameraSetup; kept?: StoredSurvey }>(SURVEY_KEY);
  return JSON.stringify(stored?.setup) === JSON.stringify(setup) ? stored?.kept : undefined;
}

export const keepSurvey = (setup: CameraSetup, kept?: StoredSurvey) => save(SURVEY_KEY, { setup, kept });

/** The camera that was running when the page was last open, so that the next run needs no click. */
export const rememberedChoice = () => load<Choice>(CHOICE_KEY);

export const rememberChoice = (choice: Choice | undefined) => save(CHOICE_KEY, choice);
