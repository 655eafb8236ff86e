import type { Correction, DriveSettings } from '../../shared/wire/drive.js';

interface Odometry {
  /** Adds what the wheels have turned, in seconds at full speed. */
  advance(turned: number[]): void;
  /** The pose by the wheels alone. Corrections never touch it, so a lost or repeated one does no harm. */
  raw(): number[];
  correct(correction: Correction): void;
  /** The pose on the table. */
  pose(): number[];
}

export function createOdometry(settings: DriveSettings): Odometry {
  const { cos, sin } = Math;
  const leftMmPerS = settings.fullSpeedMmPerS[0];
  const rightMmPerS = settings.fullSpeedMmPerS[1];
  const trackMm = settings.trackMm;
  let xMm = 0;
  let yMm = 0;
  let headingRad = 0;
  let latest: Correction = [0, 0, 0];

  return {
    advance(turned) {
      const leftMm = turned[0] * leftMmPerS;
      const rightMm = turned[1] * rightMmPerS;
      const forwardMm = (leftMm + rightMm) / 2;
      const halfTurnRad = (rightMm - leftMm) / trackMm / 2;
      headingRad += halfTurnRad;
      xMm += forwardMm * cos(headingRad);
      yMm += forwardMm * sin(headingRad);
      headingRad += halfTurnRad;
    },
    raw: () => [xMm, yMm, headingRad],
    correct(correction) {
      latest = correction;
    },
    pose() {
      const a = cos(latest[2]);
      const b = sin(latest[2]);
      return [latest[0] + a * xMm - b * yMm, latest[1] + b * xMm + a * yMm, latest[2] + headingRad];
    },
  };
}
