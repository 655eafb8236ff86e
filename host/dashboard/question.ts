import type { AskStartMode, StartMode } from '../fleet/description.js';
import { InputError } from '../system/errors.js';
import type { SessionState } from './protocol.js';

/** Puts to the page, for one run, the question where robots on odometry stand. */
export class Question {
  /** While it waits for an answer. */
  shown: SessionState['question'];
  private settle?: (standing?: StartMode) => void;
  private isDismissed = false;

  constructor(private readonly onShown: () => void) {}

  readonly ask: AskStartMode = ({ isSure, canResume, text }) =>
    new Promise((resolve, reject) => {
      if (isSure) return resolve('starts');
      if (this.isDismissed) return reject(new InputError(text));
      this.shown = { text, canResume };
      this.settle = (standing) => {
        this.shown = this.settle = undefined;
        if (standing) resolve(standing);
        else reject(new InputError(text));
      };
      this.onShown();
    });

  answer(standing: StartMode): void {
    if (standing === 'left' && !this.shown?.canResume)
      throw new InputError('It is not known where the robots stopped. Put them on their starts.');
    this.settle?.(standing);
  }

  /** Its run is over, so nobody would answer, now or later. */
  dismiss(): void {
    this.isDismissed = true;
    this.settle?.();
  }
}
