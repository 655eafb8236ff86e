/** A set of units: each spelling, with its size in millimetres or radians. */
export interface Units {
  readonly sizes: ReadonlyMap<string, number>;
  /** The usual spellings, for messages. */
  readonly choices: string;
}

function units(choices: string, spellings: Record<string, number>): Units {
  const pairs = Object.entries(spellings).flatMap(([words, size]) =>
    words.split(' ').map((word) => [word, size] as const),
  );
  return { choices, sizes: new Map(pairs) };
}

export const LENGTHS_MM = units('mm, cm, m, in or ft', {
  'mm millimetre millimetres millimeter millimeters': 1,
  'cm centimetre centimetres centimeter centimeters': 10,
  'm metre metres meter meters': 1000,
  'in inch inches': 25.4,
  'ft foot feet': 304.8,
});

export const ANGLES_RAD = units('deg or rad', {
  'rad radian radians': 1,
  '° deg degree degrees': Math.PI / 180,
});

/** Multiplies, and keeps the 15 digits that a double holds, so that 1.0005 m is exactly 1000.5 mm and rounds up. */
export function scaled(value: number, factor: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}
