type Range = readonly [least: number, most: number];

/** What the command's flags and the library's options accept for the numbers of a FleetSpec. */
export const RANGES = {
  faultChance: [0, 1],
  maxLinks: [1, 64],
  tableSideMm: [1, 8000],
  robotDiameterMm: [20, 500],
  /** The mismatch between wheels, and the error that odometry allows for. */
  wheelError: [0, 0.2],
  trackerNoiseMm: [0, 8],
  /** The delay that timestamps show, and the lag that they hide. */
  trackerLatenessMs: [0, 2000],
  trackerFps: [1, 120],
  trackerDropShare: [0, 0.9],
} as const satisfies Record<string, Range>;
