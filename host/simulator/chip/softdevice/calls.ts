/** Takes the registers r0 to r3, and gives one of the errors below, or nothing for success. */
export type Call = (a: number, b: number, c: number, d: number) => number | void;

/** By `SVC` number, in the API of S132 version 3, which Espruino's builds for both boards use. */
export type Calls = Record<number, Call>;

export const ERROR = {
  notEnabled: 2,
  notFound: 5,
  notSupported: 6,
  invalidState: 8,
  invalidLength: 9,
  dataSize: 12,
  forbidden: 15,
  invalidAddress: 16,
  noConnection: 0x3002,
  noBuffers: 0x3004,
};

/** For settings that change nothing in what is modelled. */
export const accepted: Call = () => {};

/** Little-endian bytes. */
export const u16 = (...values: number[]): number[] => values.flatMap((value) => [value & 0xff, value >> 8]);
