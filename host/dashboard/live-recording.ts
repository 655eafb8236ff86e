import { Recorder } from '../export/recorder.js';
import type { Recording } from '../export/recording.js';
import type { TraceWriter } from '../files/trace/write.js';
import type { EndEvent, HeaderEvent, RunEvent } from '../model/events.js';
import type { Change } from '../model/fleet.js';
import { distance } from '../model/geometry.js';
import type { Pose } from '../model/types.js';
import type { RunRobogram } from '../run/env.js';
import { messageOf } from '../system/errors.js';
import type { HostMessage } from './protocol.js';

export const isChange = (event: RunEvent): event is Change =>
  event.type === 'disturbance' || event.type === 'dropped' || event.type === 'joined';

/** Between rounds, a pose that differs less than this from the last is a tracker's jitter. */
const [JITTER_MM, JITTER_RAD] = [8, 0.15];

const isJitter = (poses: readonly Pose[], last: readonly Pose[]): boolean =>
  poses.length === last.length &&
  poses.every(
    ([x, y, heading], robot) =>
      distance([x, y], last[robot]) < JITTER_MM && Math.cos(heading - last[robot][2]) > Math.cos(JITTER_RAD),
  );

/** What is kept of a live run: its events, its trace file if it has one, and the recording that pages draw. */
export class LiveRecording {
  readonly events: RunEvent[] = [];
  /** How many of the events lead up to the run's start: a fleet that is used again first tells whom it has lost. */
  openingLength = 0;
  recorder?: Recorder;
  private trace?: TraceWriter;
  private provisionalEnd?: EndEvent;

  constructor(
    private readonly tell: (message: HostMessage) => void,
    private readonly robogram?: RunRobogram,
  ) {}

  get recording(): Recording | undefined {
    return this.recorder?.recording;
  }

  /** Starts the recording afresh from this header, or leaves the pages with nothing to draw. */
  show(header?: HeaderEvent): void {
    const onUpdate: Recorder['onUpdate'] = (update) => this.tell({ type: 'update', update });
    this.recorder = header && new Recorder(header, { robogram: this.robogram?.run, onUpdate });
    this.tell({ type: 'recording', recording: this.recording });
  }

  add(event: RunEvent, isInRound: boolean): void {
    const isIdlePose = event.type === 'poses' && !isInRound && !event.truth;
    if (isIdlePose && isJitter(event.believed ?? [], this.recording?.samples.at(-1)?.poses ?? [])) return;
    this.events.push(event);
    this.write(event);
    if (event.type === 'header') this.show(event);
    else this.recorder?.take(event);
    // A tracker goes on reporting poses after the end, which stays the file's last line.
    if (event.type === 'round' || event.type === 'end' || isChange(event)) this.provisionalEnd = undefined;
    if (this.provisionalEnd) this.write(this.provisionalEnd, true);
  }

  /** Shows how a run has ended that an edit may yet continue. Its file says so too, for as long as that holds. */
  setProvisionalEnd(end?: EndEvent): void {
    const isNew = end?.outcome !== this.provisionalEnd?.outcome;
    if (isNew || end?.outcome !== this.recording?.end?.outcome) this.recorder?.setEnd(end);
    if (isNew && end) this.write(end, true);
    this.provisionalEnd = end;
  }

  /** A note for the pages, which is no part of the trace. */
  addNotice(text: string): void {
    this.recorder?.take({ type: 'notice', timeMs: 0, text });
  }

  /** Writes the events so far to a file, and later ones as they come. Gives its path, if it could be made. */
  startFile(trace: TraceWriter): string | undefined {
    this.trace = trace;
    for (const event of this.events) this.write(event);
    return this.trace?.path;
  }

  closeFile(): void {
    this.trace?.close();
    this.trace = undefined;
  }

  /** A file that cannot be written is no reason to end a run, which can still be saved from the page. */
  private write(event: RunEvent, isProvisional = false): void {
    try {
      this.trace?.write(event, { isProvisional });
    } catch (error) {
      this.closeFile();
      this.addNotice(`This run is not being recorded. ${messageOf(error)}`);
    }
  }
}
