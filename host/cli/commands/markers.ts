import { type Command, Option } from 'commander';
import type { Paper } from '../../camera/print/sheet.js';
import { configuredSetup } from '../../camera/setup.js';
import { configOrDefaults } from '../../files/config/load.js';
import { saveFile } from '../../system/files.js';
import { counted } from '../../system/words.js';
import { wholeNumber } from '../flags/parsers.js';
import { printable, printJson } from '../output.js';

interface Flags {
  out: string;
  paper: Paper;
  robots?: number;
  config?: string;
  force?: boolean;
  json?: boolean;
}

/** One sheet of the usual size. */
const ROBOTS_WITHOUT_CONFIG = 6;

export function register(program: Command): void {
  program
    .command('markers')
    .description("make a PDF of markers for the robots and the table's corners, true to size")
    .option('--out <file>', 'the PDF to write', 'markers.pdf')
    .addOption(
      new Option('--paper <size>', 'the paper in the printer').choices(['a4', 'letter']).default('a4'),
    )
    .option('--robots <count>', "numbered markers instead of the config's robots", wholeNumber(1, 64))
    .option('--config <file>', 'the robots and marker sizes (default: flash.config.json, if there is one)')
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print one JSON object')
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  // The PDF library is large, so --help does without it.
  const { printMarkers } = await import('../../camera/print/pdf.js');
  const config = configOrDefaults(flags.config);
  const count = flags.robots ?? (config.robots.length === 0 ? ROBOTS_WITHOUT_CONFIG : undefined);
  const numbered =
    count === undefined ? undefined : Array.from({ length: count }, (_, i) => `robot ${i + 1}`);
  const setup = configuredSetup(config, numbered);
  const { pdf, pages, notes } = await printMarkers(setup, flags.paper);
  saveFile(flags.out, pdf, flags);

  const { dictionary, markerMm, cornerMarkerMm } = setup;
  const robots = setup.robots.map(({ name, markerId }) => ({ name, id: markerId }));
  if (flags.json) {
    const { out: path, paper } = flags;
    const sheet = { paper, pages, dictionary, markerMm, cornerMarkerMm };
    return printJson({ outcome: 'written', path, ...sheet, robots, notes });
  }
  const lines = [
    `Wrote ${flags.out}: ${counted(pages, 'page')} of ${dictionary} markers, ${counted(robots.length, 'robot')} at ${markerMm} mm and 4 corners at ${cornerMarkerMm} mm.`,
    'Print it at 100% (actual size) on matt paper, and check the ruler at the foot of each page.',
    ...(setup.robots.some(({ isCarried }) => isCarried)
      ? [
          'Each board that is carried by hand has a card. Cut it out, and tape the board on its dotted circle.',
        ]
      : []),
    ...notes,
  ];
  for (const line of lines) console.log(printable(line));
}
