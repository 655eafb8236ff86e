// The browser keeps the last survey, so that a camera that has not moved can start with a corner marker under glare.
import type { CameraSetup } from '../setup.js';
import type { StoredSurvey } from './worker.js';

const KEY = 'gatherbot.survey';

/** Only for the very same set-up. Storage may be refused, and then every start needs all four corners. */
export function keptSurvey(setup: CameraSetup): StoredSurvey | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(KEY) ?? '{}') as {
      setup?: CameraSetup;
      kept?: StoredSurvey;
    };
    return JSON.stringify(stored.setup) === JSON.stringify(setup) ? stored.kept : undefined;
  } catch {
    return undefined;
  }
}

export function keepSurvey(setup: CameraSetup, kept: StoredSurvey | undefined): void {
  try {
    localStorage.setItem(KEY, JSON.stringify({ setup, kept }));
  } catch {
    // As above.
  }
}
