import { InvalidArgumentError, type Command } from 'commander';
import {
  DEFAULT_DICTIONARY,
  DICTIONARY_NAMES,
  type DictionaryName,
} from '../../files/config/dictionaries.js';
import type { Location } from '../../camera/locate.js';
import { printable, printJson } from '../output.js';
import { counted } from '../../system/words.js';

interface Flags {
  dictionary?: DictionaryName;
  config?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('locate')
    .description("find the markers in a photograph, and the robots' poses if the table's corners are in view")
    .argument('<image>', 'a JPEG or PNG')
    .option(
      '--dictionary <name>',
      `OpenCV's name for the markers' dictionary (default: the config's, or ${DEFAULT_DICTIONARY})`,
      dictionaryNamed,
    )
    .option('--config <file>', 'the table and the robots (default: flash.config.json, if there is one)')
    .option('--json', 'print one JSON object')
    .action(run);
}

function dictionaryNamed(text: string): DictionaryName {
  const bare = (name: string) => name.toUpperCase().replace(/^DICT_/, '');
  const name = DICTIONARY_NAMES.find((known) => bare(known) === bare(text));
  if (name) return name;
  throw new InvalidArgumentError(`Give one of ${DICTIONARY_NAMES.join(', ')}.`);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { configOrDefaults } = await import('../../files/config/load.js');
  const { readPhoto } = await import('../../camera/photo.js');
  const { locate } = await import('../../camera/locate.js');
  const config = configOrDefaults(flags.config);
  const picture = readPhoto(path);
  const location = rounded(locate(picture, config, flags.dictionary));
  const { width, height } = picture;
  if (flags.json) return printJson({ outcome: 'located', width, height, ...location });
  const heading = `${path}: ${width} x ${height} pixels, ${counted(location.markers.length, 'marker')} of ${location.dictionary}.`;
  for (const line of [heading, ...describe(location), ...location.problems]) console.log(printable(line));
}

/** Digits past a hundredth of a pixel, a millimetre or a degree are noise. */
function rounded(location: Location): Location {
  const round = (_: string, value: unknown) =>
    typeof value === 'number' ? Math.round(value * 100) / 100 : value;
  return JSON.parse(JSON.stringify(location, round)) as Location;
}

function describe({ markers, poses, camera }: Location): string[] {
  const cell = (value: number, digits = 1) => value.toFixed(digits).padStart(7);
  const markerLines = markers.map(({ id, name = '', corners }) =>
    `${cell(id, 0)}  ${corners.map(([x, y]) => `${cell(x)},${y.toFixed(1).padEnd(6)}`).join(' ')}  ${name}`.trimEnd(),
  );
  const poseLines = poses.map(
    ({ id, name, xMm, yMm, headingDeg }) =>
      `${cell(id, 0)}  ${cell(xMm)} ${cell(yMm)} ${cell(headingDeg)}  ${name}`,
  );
  return [
    ...(markers.length > 0
      ? ['', "     id    corners in pixels, clockwise from the marker's top left", ...markerLines, '']
      : []),
    ...(poses.length > 0 ? ['     id     x mm    y mm degrees', ...poseLines, ''] : []),
    ...(camera
      ? [
          `The lens is about ${Math.round(camera.heightMm / 10) * 10} mm above the table, tilted ${Math.round(camera.tiltDeg)} degrees.`,
        ]
      : []),
  ];
}
