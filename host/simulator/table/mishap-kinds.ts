/** The faults of a robot on wheels that the self-check looks for. They last, and one at time 0 is there from the start. */
const BUILD_MISHAPS = ['swap', 'turn', 'weak', 'reversed', 'crossed', 'brownout'] as const;

export const MISHAP_KINDS = [
  ...(['push', 'lift', 'stall', 'die', 'cut', 'blackout', 'lag'] as const),
  ...BUILD_MISHAPS,
];

export type MishapKind = (typeof MISHAP_KINDS)[number];

export const isBuildMishap = (kind: MishapKind): boolean => BUILD_MISHAPS.some((one) => one === kind);
