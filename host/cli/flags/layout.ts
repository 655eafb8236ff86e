import type { Command } from 'commander';
import { realNumber, wholeNumber } from './parsers.js';

export interface LayoutFlags {
  readonly robots?: number;
  readonly cellMm?: number;
  readonly fit?: boolean;
}

export const LAYOUT_KINDS = 'a file, an example, "random" or a phase such as Gd';

export function addLayoutOptions(command: Command): Command {
  return command
    .option(
      '--robots <n>',
      "how many a generated layout has (default: 8, or the fleet's)",
      wholeNumber(2, 10_000),
    )
    .option('--fit', 'scale the layout to the table, keeping its shape')
    .option('--cell-mm <mm>', 'the size of a grid cell (default: 1)', realNumber(0.001, 1e6));
}
