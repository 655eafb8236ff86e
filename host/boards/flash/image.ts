import CRC32 from 'crc-32';
import type { RobotSettings } from '../../../shared/wire/settings.js';
import { firmwareBundle } from '../bundle.js';
import { sha256Code, supplemented } from '../supplements.js';
import { BOARDS } from '../../files/config/boards.js';
import type { RobotConfig } from '../../files/config/config.js';
import { driveSettings } from '../../files/config/drive.js';
import type { Hello } from '../../radio/link/session.js';
import { OWN_PREFIX, STORAGE, WIPE_FILE } from './storage.js';

export interface StoredFile {
  readonly name: string;
  /** ASCII. */
  readonly content: string;
  readonly crc: number;
}

/** What one robot's Storage should hold, beside a key of its own. */
export interface Image {
  /** The fleet key, which is in none of the files. */
  readonly key: string;
  readonly firmware: StoredFile;
  readonly settings: StoredFile;
  /** Runs at boot. Writing it is the one step that switches a board from one image to the next. */
  readonly loader: StoredFile;
  /** For a build of Espruino that leaves out the `crypto` of the board's standard one, and has more Storage for it. */
  readonly withoutCrypto?: Image;
}

const crc32 = (content: string) => CRC32.bstr(content) >>> 0;

/** A file named after its content, so that a new file never takes the place of the one that a board still boots. */
function contentFile(content: string): StoredFile {
  const crc = crc32(content);
  return { name: OWN_PREFIX + crc.toString(16).padStart(8, '0'), content, crc };
}

/** An expression for a file's CRC on the board. A missing file has that of an empty one. */
export const crcOnBoard = (name: string): string => `E.CRC32(${STORAGE}.read("${name}")||"")`;

/**
 * Starts the firmware only if both files are whole. Otherwise the board stays idle, with its pins released.
 * A wipe that was cut short is finished first.
 */
function loaderOf(firmware: StoredFile, settings: StoredFile): StoredFile {
  const areWhole = [firmware, settings].map(({ name, crc }) => `${crcOnBoard(name)}==${crc}`).join('&&');
  const content =
    `var gatherbotFiles=["${firmware.name}","${settings.name}"];` +
    `eval(${STORAGE}.read("${WIPE_FILE}")||${areWhole}&&${STORAGE}.read("${firmware.name}")||"");`;
  return { name: '.bootcde', content, crc: crc32(content) };
}

export function imageOf(robot: RobotConfig, key: string, robogramCode?: string): Image {
  const values: RobotSettings = { drive: robot.wheels && driveSettings(robot.wheels) };
  const code = supplemented(firmwareBundle(robot.drive, robogramCode, robot.wheels?.driver), robot.board);
  const settings = contentFile(JSON.stringify(values));
  const imageWith = (firmware: StoredFile) => ({
    key,
    firmware,
    settings,
    loader: loaderOf(firmware, settings),
  });
  const image = imageWith(contentFile(code));
  if (!BOARDS[robot.board].hasCrypto) return image;
  return { ...image, withoutCrypto: imageWith(contentFile(sha256Code() + code)) };
}

export const filesOf = ({ firmware, settings, loader }: Image): StoredFile[] => [firmware, settings, loader];

/** Which part of a running board is not the image's, if any. */
export function stalePart(hello: Hello, image: Image): 'firmware' | 'settings' | undefined {
  if (![image, image.withoutCrypto].some((one) => one?.firmware.crc === hello.firmwareCrc)) return 'firmware';
  return hello.settingsCrc === image.settings.crc ? undefined : 'settings';
}
