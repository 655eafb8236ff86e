import { messageOf } from '../system/errors.js';
import type { RunEvent } from '../model/events.js';
import type { TraceWriter } from '../files/trace/write.js';

/** The events of a live run. Once asked, it also writes them to a file as they come. */
export class RunLog {
  readonly events: RunEvent[] = [];
  private trace?: TraceWriter;

  /** `onProblem` hears of a file that cannot be written. That is no reason to end a run, which can still be saved. */
  constructor(private readonly onProblem: (text: string) => void) {}

  add(event: RunEvent): void {
    this.events.push(event);
    this.write(event);
  }

  /** Gives the file's path, if it could be made. */
  startFile(trace: TraceWriter): string | undefined {
    this.trace = trace;
    for (const event of this.events) this.write(event);
    return this.trace?.path;
  }

  close(): void {
    this.trace?.close();
    this.trace = undefined;
  }

  private write(event: RunEvent): void {
    try {
      this.trace?.write(event);
    } catch (error) {
      this.close();
      this.onProblem(`This run is not being recorded. ${messageOf(error)}`);
    }
  }
}
