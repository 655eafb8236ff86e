// An update, command by command. Until the last one the board still boots what it had.
import { BOARD_KINDS, type BoardKind, BOARDS } from '../../files/config/boards.js';
import { failedWith } from '../../radio/link/error.js';
import { BoardFailure } from './failure.js';
import { crcOnBoard, filesOf, type Image, OWN_PREFIX, type StoredFile } from './image.js';
import type { Repl } from './repl.js';

const STORAGE = 'require("Storage")';

/** The release that brought E.CRC32, load(file) and long file names. */
const OLDEST_ESPRUINO = '2v05';

/** An idle console answers within a few connection intervals. */
const IDLE_ANSWER_MS = 3000;

/** The loader and its header in Storage, with room to spare. */
const LOADER_ROOM_BYTES = 512;

const HOLD_FILE = `${OWN_PREFIX}hold`;
const HELD = 'gatherbot-held';
/** However the link ends, the board reboots into a whole image, and so locks itself again. */
const REBOOT_AT_END = 'NRF.on("disconnect",E.reboot)';
/** An earlier program may have started the watchdog, which cannot be stopped. */
const FEED_WATCHDOG = 'setInterval(E.kickWatchdog,250)';
/** The sign is printed from two halves, so that an echo of this text is not taken for it. */
const HOLD_CODE = `${REBOOT_AT_END};${FEED_WATCHDOG};print("gatherbot"+"-held")`;

interface Installation {
  readonly image: Image;
  readonly board: BoardKind;
  /** Whether the board has proved that it holds the image's key. */
  readonly hasKey: boolean;
  readonly onProgress: (sentBytes: number, totalBytes: number) => void;
}

interface Survey {
  readonly board?: string;
  readonly version?: string;
  /** What the board's present loader boots: the firmware, then the settings. */
  readonly inUse?: readonly string[];
}

async function survey(repl: Repl): Promise<Survey> {
  const question = '{board:process.env.BOARD,version:process.env.VERSION,inUse:global.gatherbotFiles}';
  try {
    return await repl.evaluate(question, IDLE_ANSWER_MS);
  } catch (error) {
    if (!failedWith(error, 'silent')) throw error;
    repl.interrupt();
    return repl.evaluate(question);
  }
}

function checkBoard({ board, version = OLDEST_ESPRUINO }: Survey, expected: BoardKind): void {
  const actual = BOARD_KINDS.find((kind) => board?.toLowerCase().startsWith(kind));
  if (actual && actual !== expected) {
    const finding = `it is ${BOARDS[actual].title}, and the config says ${BOARDS[expected].title}`;
    throw new BoardFailure(finding, `Set its "board" to "${actual}", and check its pins.`);
  }
  if (version.localeCompare(OLDEST_ESPRUINO, 'en', { numeric: true }) < 0) {
    const fix = `Update Espruino on it to ${OLDEST_ESPRUINO} or later, best to the newest, then flash again.`;
    throw new BoardFailure(`it runs Espruino ${version}`, fix);
  }
}

/**
 * Replaces the running program with one that does nothing. Then no output competes with the upload, no motor
 * turns, and compacting Storage moves no running code. `.bootrst` would outlive this, and hide the loader.
 */
function hold(repl: Repl): Promise<void> {
  const prepare = `${STORAGE}.erase(".bootrst"),${STORAGE}.write("${HOLD_FILE}",'${HOLD_CODE}')`;
  return repl.evaluateUntil(`${prepare},load("${HOLD_FILE}")`, HELD);
}

async function eraseOthers(repl: Repl, kept: readonly string[]): Promise<void> {
  const isOther = `n=>n.indexOf("${OWN_PREFIX}")==0&&${JSON.stringify(kept)}.indexOf(n)<0`;
  await repl.evaluate(`${STORAGE}.list().filter(${isOther}).forEach(n=>${STORAGE}.erase(n))`);
}

async function holds(repl: Repl, { name, crc }: StoredFile): Promise<boolean> {
  return (await repl.evaluate(crcOnBoard(name))) === crc;
}

async function checkStored(repl: Repl, file: StoredFile): Promise<void> {
  if (await holds(repl, file)) return;
  const fix = 'Flash it again. If this repeats, change its battery.';
  throw new BoardFailure('the CRC read back is not that of what was sent', fix);
}

/** The link is not encrypted, so a board that has the key copies it from its old settings. */
function settingsCopyingKey({ settings, key }: Image, oldSettings: string): string {
  const parts = settings.content.split(key).map((part) => JSON.stringify(part));
  const oldKey = `${STORAGE}.readJSON(${JSON.stringify(oldSettings)}).key`;
  return `${STORAGE}.write("${settings.name}",${parts.join(`+${oldKey}+`)})`;
}

async function upload(repl: Repl, { image, hasKey, onProgress }: Installation, inUse: readonly string[]) {
  const lacking: StoredFile[] = [];
  for (const file of [image.firmware, image.settings]) if (!(await holds(repl, file))) lacking.push(file);
  const totalBytes = lacking.reduce((sum, file) => sum + file.content.length, 0);
  let sentBytes = 0;
  onProgress(0, totalBytes);
  for (const file of lacking) {
    const copiesKey = file === image.settings && hasKey && inUse[1];
    const chunks = copiesKey ? [settingsCopyingKey(image, inUse[1])] : repl.chunksOf(file.name, file.content);
    for (const chunk of chunks) {
      await repl.evaluate(chunk);
      sentBytes += file.content.length / chunks.length;
      onProgress(Math.round(sentBytes), totalBytes);
    }
    await checkStored(repl, file);
  }
}

/** One command, which the board runs whole or not at all. `.varimg` is a program kept by `save()`. */
async function switchOver(repl: Repl, { loader }: Image): Promise<void> {
  // The old loader is erased before the new one is written, so the room must be there first.
  const hasRoom = `${STORAGE}.getFree()>=${LOADER_ROOM_BYTES}`;
  if (!(await repl.evaluate(`${hasRoom}||(${STORAGE}.compact(),${hasRoom})`))) throw storageFull();
  await repl.evaluate(`${STORAGE}.erase(".varimg"),${repl.chunksOf(loader.name, loader.content).join(',')}`);
  await checkStored(repl, loader);
}

function storageFull(): BoardFailure {
  const fix =
    'Delete the files of other programs from it, as "Trouble" in docs/guides/first-boards.md tells, and flash again.';
  return new BoardFailure('its Storage is full', fix);
}

/** Puts an image on the board, which boots it when the connection ends. */
export async function install(repl: Repl, installation: Installation): Promise<void> {
  const { image, board } = installation;
  const found = await survey(repl);
  checkBoard(found, board);
  const inUse = found.inUse ?? [];
  try {
    await hold(repl);
    await eraseOthers(repl, [HOLD_FILE, ...inUse, ...filesOf(image).map((file) => file.name)]);
    await upload(repl, installation, inUse);
    await switchOver(repl, image);
  } catch (error) {
    throw failedWith(error, 'fault') && error.message.includes('create file') ? storageFull() : error;
  }
}
