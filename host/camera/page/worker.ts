// Detection runs here, so that the page keeps drawing and its stop button keeps working.
import { detectMarkers } from '../detect/detect.js';
import { IS_MIRRORED, isMirrored } from '../detect/mirror.js';
import type { CameraSetup } from '../setup.js';
import type { Surveyed } from '../track/mapping-monitor.js';
import type { Size } from '../track/mapping.js';
import { Tracking, type Report } from '../track/tracking.js';
import { pictureOf } from './luma.js';

export interface StoredSurvey {
  readonly size: Size;
  readonly surveyed: Surveyed;
}

export interface Job {
  readonly frame: VideoFrame;
  readonly capturedAtMs: number;
  readonly setup: CameraSetup;
  /** Forget the mapping, and where each robot was. */
  readonly afresh: boolean;
  /** The survey from an earlier start of the camera. */
  readonly kept?: StoredSurvey;
}

export interface Result extends Report {
  readonly size: Size;
  readonly capturedAtMs: number;
  /** How long the frame took to read. */
  readonly workMs: number;
  /** Present if this frame made a survey. */
  readonly surveyed?: Surveyed;
}

/** Looking for a mirror reads the frame a second time, so it is done only this often, and only while no pose is given. */
const MIRROR_EVERY_MS = 1000;

let tracking: Tracking | undefined;
let mirror = { isFound: false, checkedAtMs: -Infinity };

async function see({ frame, capturedAtMs, setup, afresh, kept }: Job): Promise<void> {
  const startMs = performance.now();
  const picture = await pictureOf(frame);
  const size: Size = [picture.width, picture.height];
  if (!tracking || afresh || tracking.size.join() !== size.join()) {
    tracking = new Tracking(
      setup,
      size,
      undefined,
      kept?.size.join() === size.join() ? kept.surveyed : undefined,
    );
  }
  const before = tracking.surveyed;
  const markers = detectMarkers(picture, setup.dictionary);
  const report = tracking.see(markers, capturedAtMs);
  if (report.camera) mirror = { isFound: false, checkedAtMs: -Infinity };
  else if (startMs - mirror.checkedAtMs > MIRROR_EVERY_MS)
    mirror = { isFound: isMirrored(picture, markers, setup), checkedAtMs: startMs };
  const surveyed = tracking.surveyed === before ? undefined : tracking.surveyed;
  postMessage({
    ...report,
    ...(mirror.isFound && { sightings: [], problems: [IS_MIRRORED] }),
    size,
    capturedAtMs,
    workMs: performance.now() - startMs,
    surveyed,
  } satisfies Result);
}

// A rejection alone would not reach the page's error handler.
addEventListener('message', ({ data }: MessageEvent<Job>) => void see(data).catch(reportError));
