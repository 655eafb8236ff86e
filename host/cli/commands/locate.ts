import { type Command, InvalidArgumentError } from 'commander';
import { locate, type Location } from '../../camera/locate.js';
import { readPhoto } from '../../camera/photo.js';
import {
  DEFAULT_DICTIONARY,
  DICTIONARY_NAMES,
  type DictionaryName,
} from '../../files/config/dictionaries.js';
import { configOrDefaults } from '../../files/config/load.js';
import { counted } from '../../system/words.js';
import { printable, printJson, withFix } from '../output.js';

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
  const config = configOrDefaults(flags.config);
  const picture = readPhoto(path);
  const location = rounded(locate(picture, config, flags.dictionary));
  const { width, height } = picture;
  const problems = location.problems.map(withFix);
  if (flags.json) return printJson({ outcome: 'located', width, height, ...location, problems });
  const heading = `${path}: ${width} x ${height} pixels, ${counted(location.markers.length, 'marker')} of ${location.dictionary}.`;
  for (const line of [heading, ...describe(location), ...problems]) console.log(printable(line));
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
