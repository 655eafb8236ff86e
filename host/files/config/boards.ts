export const BOARD_KINDS = ['puckjs', 'mdbt42q'] as const;
export type BoardKind = (typeof BOARD_KINDS)[number];

interface BoardFacts {
  /** The product's name, with which a board's advertised name begins. */
  readonly title: string;
  readonly freePins: readonly number[];
  /** Free pins that have a second job. */
  readonly cautions: Readonly<Record<number, string>>;
}

const span = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

export const BOARDS: Record<BoardKind, BoardFacts> = {
  puckjs: {
    title: 'Puck.js',
    freePins: [1, 2, ...span(28, 31)],
    cautions: { 29: 'starts the serial console if it is high at boot, and that drives D28' },
  },
  mdbt42q: {
    title: 'MDBT42Q',
    freePins: [...span(3, 8), 11, ...span(14, 20), 22, ...span(25, 31)],
    cautions: { 6: 'also carries the serial console', 8: 'also carries the serial console' },
  },
};

/** The kind of board that advertises this name, such as `Puck.js 5c1e`. */
export function boardAdvertising(name: string): BoardKind | undefined {
  return BOARD_KINDS.find((kind) => name.startsWith(BOARDS[kind].title));
}
