import type { Configuration, Point } from '../../model/types.js';

export interface Size {
  /** The grid's side, in cells. */
  readonly grid: number;
  readonly robots: number;
}

/**
 * Visits each way of putting nameless robots on the grid, pushed against its left and bottom edges, towers and
 * bivalent ones included. They come in numbered batches, and one is skipped unless `takes` wants it.
 */
export function forEachStart(
  { grid, robots }: Size,
  visit: (start: Configuration) => void,
  takes: (batch: number) => boolean = () => true,
): void {
  const cells = Array.from({ length: grid * grid }, (_, i): Point => [Math.floor(i / grid), i % grid]);
  const placed: Point[] = [];
  let batch = 0;

  function placeFrom(first: number, isOnBottom: boolean): void {
    if (placed.length === robots - 1) {
      if (!takes(batch++)) return;
      const step = isOnBottom ? 1 : grid;
      for (let i = Math.ceil(first / step) * step; i < cells.length; i += step) visit([...placed, cells[i]]);
      return;
    }
    // Robots are placed in the cells' order, so the first is the one on the left edge.
    const end = placed.length === 0 ? grid : cells.length;
    for (let i = first; i < end; i++) {
      placed.push(cells[i]);
      placeFrom(i, isOnBottom || cells[i][1] === 0);
      placed.pop();
    }
  }
  placeFrom(0, false);
}

/** How many starts `forEachStart` visits: all placements, less those that miss the left or the bottom edge. */
export function countStarts({ grid, robots }: Size): number {
  const placements = (cells: number): number => {
    let count = 1;
    for (let i = 1; i <= robots; i++) count = (count * (cells - 1 + i)) / i;
    return count;
  };
  return Math.round(placements(grid ** 2) - 2 * placements(grid * (grid - 1)) + placements((grid - 1) ** 2));
}
