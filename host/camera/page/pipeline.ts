import { MOST_LATE_MS, REMEDY } from '../../table/tracker/lateness.js';
import type { CameraSetup } from '../setup.js';
import { FeedLink } from './feed-link.js';
import { keepSurvey, keptSurvey } from './storage.js';
import type { Job, StoredSurvey, Result } from './worker.js';
import { startDetector } from './parts.js';

/** With no frame for this long, the page stops showing the last one's findings. */
const SILENCE_MS = 1500;
/** Older frames are not sent, as the feed would report them. The first, with a cold detector, can be that slow. */
const OLDEST_MS = 1500;
const RATE_FRAMES = 20;

export interface Progress {
  /** Absent while no frames come. */
  readonly result?: Result;
  readonly framesPerSecond: number;
  readonly isConnected: boolean;
  readonly problem?: string;
}

export interface PipelineOptions {
  readonly feedUrl: string;
  readonly setup: CameraSetup;
  onProgress(progress: Progress): void;
  onFailure(problem: string): void;
}

const tooOld = (ageMs: number): string =>
  `Frames are ${(ageMs / 1000).toFixed(1)} s old once they are read, which is too old to steer by. ${REMEDY}`;

/** A frame that was not sent tracks nobody, however well it was read. */
const unused = (result: Result, ageMs: number): Result => ({
  ...result,
  robots: [],
  sightings: result.sightings.map((sighting) => ({ ...sighting, isUsed: false })),
  problems: [tooOld(ageMs), ...result.problems],
});

/** Takes a video's frames through the detector to the feed. Each frame is used at most once, and none queues. */
export class Pipeline {
  private readonly worker = startDetector();
  private readonly feed: FeedLink;
  private readonly running = new AbortController();
  /** The capture time of the frame that the video shows, until that frame is taken. */
  private waitingAtMs?: number;
  private isBusy = false;
  private afresh = false;
  private kept?: StoredSurvey;
  private finishedAtMs: number[] = [];
  private silence?: number;
  private wakeLock?: Promise<WakeLockSentinel | undefined>;

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly options: PipelineOptions,
  ) {
    this.kept = keptSurvey(options.setup);
    this.feed = new FeedLink(options.feedUrl);
    this.worker.onmessage = ({ data }: MessageEvent<Result>) => this.finish(data);
    this.worker.onerror = ({ message = 'it could not be loaded' }) =>
      options.onFailure(`The detector stopped: ${message}. Start the camera again.`);
    document.addEventListener('visibilitychange', () => this.followVisibility(), {
      signal: this.running.signal,
    });
    this.followVisibility();
    this.awaitFrame();
    this.awaitSilence();
  }

  measureAgain(): void {
    this.afresh = true;
    this.kept = undefined;
    keepSurvey(this.options.setup, undefined);
  }

  stop(): void {
    this.running.abort();
    this.worker.terminate();
    this.feed.close();
    clearTimeout(this.silence);
    void this.wakeLock?.then((lock) => lock?.release());
  }

  /** A hidden tab gets few frames or none, so it leaves the feed rather than let robots drive on old poses. */
  private followVisibility(): void {
    this.waitingAtMs = undefined;
    if (document.hidden) return this.feed.close();
    this.feed.open();
    // A screen that sleeps hides the tab. The browser drops the lock whenever the tab is hidden.
    this.wakeLock = navigator.wakeLock?.request('screen').catch(() => undefined);
  }

  private awaitFrame(): void {
    this.video.requestVideoFrameCallback((_, { captureTime, presentationTime }) => {
      if (this.running.signal.aborted) return;
      this.awaitFrame();
      if (document.hidden) return;
      // The time is worked out from the frame's age, since the page's clock drifts from the system's.
      this.waitingAtMs = Date.now() - Math.max(0, performance.now() - (captureTime ?? presentationTime));
      this.takeFrame();
    });
  }

  private takeFrame(): void {
    const capturedAtMs = this.waitingAtMs;
    if (this.isBusy || capturedAtMs === undefined) return;
    this.waitingAtMs = undefined;
    this.isBusy = true;
    try {
      const frame = new VideoFrame(this.video);
      const job: Job = {
        frame,
        capturedAtMs,
        setup: this.options.setup,
        afresh: this.afresh,
        kept: this.kept,
      };
      this.afresh = false;
      this.worker.postMessage(job, [frame]);
    } catch {
      // The video has no picture while it changes size. The silence is reported if that lasts.
      this.isBusy = false;
    }
  }

  private finish(result: Result): void {
    this.isBusy = false;
    this.takeFrame();
    const { capturedAtMs, robots, size, surveyed } = result;
    if (surveyed) keepSurvey(this.options.setup, { size, surveyed });
    const ageMs = Date.now() - capturedAtMs;
    const isDropped = ageMs >= OLDEST_MS;
    if (!isDropped) this.feed.send({ version: 1, capturedAtMs, robots });

    const times = (this.finishedAtMs = [...this.finishedAtMs, performance.now()].slice(-RATE_FRAMES));
    const framesPerSecond = (1000 * (times.length - 1)) / (times.at(-1)! - times[0]) || 0;
    this.options.onProgress({
      result: isDropped ? unused(result, ageMs) : result,
      framesPerSecond,
      isConnected: this.feed.isOpen,
      problem: this.feed.problem ?? (!isDropped && ageMs > MOST_LATE_MS ? tooOld(ageMs) : undefined),
    });
    this.awaitSilence();
  }

  private awaitSilence(): void {
    clearTimeout(this.silence);
    this.silence = window.setTimeout(() => {
      this.finishedAtMs = [];
      const problem = document.hidden
        ? 'This tab was hidden, so the robots have stopped. Keep it in sight.'
        : this.isBusy
          ? `A frame is taking too long to read, so the robots have stopped. ${REMEDY}`
          : 'No picture is coming from the camera. Check its cable, or choose another.';
      this.options.onProgress({ framesPerSecond: 0, isConnected: this.feed.isOpen, problem });
    }, SILENCE_MS);
  }
}
