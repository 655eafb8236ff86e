import type { StartMode, StartQuestion } from '../fleet/spec.js';
import { InputError } from '../system/errors.js';

/** Asks the page, for one run, where robots on odometry stand. */
export class StartPrompt {
  /** The question, while it waits for an answer. */
  shown?: StartQuestion;
  private settle?: (mode?: StartMode) => void;
  private isDismissed = false;

  constructor(private readonly onShown: () => void) {}

  readonly ask = async (question: StartQuestion): Promise<StartMode> => {
    const mode = await new Promise<StartMode | undefined>((resolve) => {
      if (this.isDismissed) return resolve(undefined);
      [this.shown, this.settle] = [question, resolve];
      this.onShown();
    });
    this.shown = undefined;
    if (!mode) throw new InputError(question.text);
    return mode;
  };

  answer(mode: StartMode): void {
    if (mode === 'left' && !this.shown?.canResume)
      throw new InputError('It is not known where the robots stopped. Put them on their starts.');
    this.settle?.(mode);
  }

  /** The run is over, so nobody would answer, now or later. */
  dismiss(): void {
    this.isDismissed = true;
    this.settle?.();
  }
}
