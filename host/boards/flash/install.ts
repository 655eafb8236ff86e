// An update, command by command. Until the loader is written the board still boots what it had.
import { KEY_FILE, SETTINGS_FILE } from '../../../shared/wire/settings.js';
import { BOARD_KINDS, type BoardKind, BOARDS } from '../../files/config/boards.js';
import { failedWith } from '../../radio/link/error.js';
import { sha256Code } from '../supplements.js';
import { otherBootFiles } from './boot-files.js';
import { BoardFailure } from './failure.js';
import { crcOnBoard, type Image, type StoredFile } from './image.js';
import { giveKey, type NewKey } from './new-key.js';
import type { Repl } from './repl.js';
import { checkEspruino, hasSha256 } from './requirements.js';
import { COMPACT, eraseAllBut, OWN_PREFIX, STORAGE, WIPE_CODE, WIPE_FILE, wipeKeeping } from './storage.js';

/** An idle console answers within a few connection intervals. */
const IDLE_ANSWER_MS = 3000;

/** The space for the loader, the key, the wipe and every file's header in Storage, with room to spare. */
const SMALL_FILES_BYTES = 1200;

const IDLE_FILE = `${OWN_PREFIX}hold`;
const IDLE_MARKER = 'gatherbot-held';
/** However the link ends, the board reboots into a whole image, and so locks itself again. */
const REBOOT_AT_END = 'NRF.on("disconnect",E.reboot)';
/**
 * The firmware or another program may have started the watchdog, which runs on through `load` and the reboot. Only
 * built-in functions will do here, since the code of any other would lie in a file that the update erases.
 */
const FEED_WATCHDOG = 'setInterval(E.kickWatchdog,250);NRF.on("disconnect",E.kickWatchdog)';
/** The marker is printed from two halves, so that an echo of this text is not taken for it. */
const IDLE_CODE = `${FEED_WATCHDOG};${REBOOT_AT_END};print("gatherbot"+"-held")`;

interface Installation {
  readonly image: Image;
  readonly board: BoardKind;
  /** Absent if the board has proved a key of its own, which it keeps. */
  readonly newKey?: NewKey;
  readonly onProgress: (sentBytes: number, totalBytes: number) => void;
}

interface BoardInfo {
  readonly board?: string;
  readonly version?: string;
  readonly address?: string;
  /** What the board's present loader boots: the firmware, then the settings. */
  readonly inUse?: readonly string[];
}

export async function readBoardInfo(repl: Repl): Promise<BoardInfo> {
  const question =
    '{board:process.env.BOARD,version:process.env.VERSION,address:NRF.getAddress(),inUse:global.gatherbotFiles}';
  try {
    return await repl.evaluate(question, IDLE_ANSWER_MS);
  } catch (error) {
    if (!failedWith(error, 'silent')) throw error;
    repl.interrupt();
    return repl.evaluate(question);
  }
}

export const kindOf = (board?: string) => BOARD_KINDS.find((kind) => board?.toLowerCase().startsWith(kind));

function checkBoard({ board }: BoardInfo, expected: BoardKind): void {
  const actual = kindOf(board);
  if (actual && actual !== expected) {
    const finding = `it is ${BOARDS[actual].title}, and the config says ${BOARDS[expected].title}`;
    throw new BoardFailure(finding, `Set its "board" to "${actual}", and check its pins.`);
  }
}

/**
 * Replaces the running program with one that does nothing. Then no output competes with the upload, no motor
 * turns, and compacting Storage moves no running code. `.bootrst` would outlive this, and hide the loader.
 */
function runIdleProgram(repl: Repl): Promise<void> {
  const prepare = `${STORAGE}.erase(".bootrst"),${STORAGE}.write("${IDLE_FILE}",'${IDLE_CODE}')`;
  return repl.evaluateUntil(`${prepare},load("${IDLE_FILE}")`, IDLE_MARKER);
}

async function holds(repl: Repl, { name, crc }: StoredFile): Promise<boolean> {
  return (await repl.evaluate(crcOnBoard(name))) === crc;
}

async function checkStored(repl: Repl, file: StoredFile): Promise<void> {
  if (await holds(repl, file)) return;
  const fix = 'Flash it again. If this repeats, change its battery.';
  throw new BoardFailure('the CRC read back is not that of what was sent', fix);
}

/**
 * Frees all the space that an update needs at its start, since the old loader is erased before the new one is written.
 */
async function makeRoom(repl: Repl, bytes: number): Promise<void> {
  const hasRoom = `${STORAGE}.getFree()>=${bytes}`;
  if (await repl.evaluate(hasRoom)) return;
  await repl.evaluate(COMPACT);
  if (!(await repl.evaluate(hasRoom))) throw storageFull();
}

async function upload(repl: Repl, { image, onProgress }: Installation) {
  const lacking: StoredFile[] = [];
  for (const file of [image.firmware, image.settings]) if (!(await holds(repl, file))) lacking.push(file);
  const totalBytes = lacking.reduce((sum, file) => sum + file.content.length, 0);
  await makeRoom(repl, totalBytes + SMALL_FILES_BYTES);
  let sentBytes = 0;
  onProgress(0, totalBytes);
  for (const file of lacking) {
    const chunks = repl.chunksOf(file.name, file.content);
    for (const chunk of chunks) {
      await repl.evaluate(chunk);
      sentBytes += file.content.length / chunks.length;
      onProgress(Math.round(sentBytes), totalBytes);
    }
    await checkStored(repl, file);
  }
}

/**
 * Writes the loader in one command, which the board runs whole or not at all. `.varimg` is a program kept by `save()`.
 */
async function switchOver(repl: Repl, { loader }: Image): Promise<void> {
  await repl.evaluate(`${STORAGE}.erase(".varimg"),${repl.chunksOf(loader.name, loader.content).join(',')}`);
  await checkStored(repl, loader);
}

async function wipe(repl: Repl, kept: readonly string[]): Promise<void> {
  await repl.evaluate(wipeKeeping(JSON.stringify(kept)));
  // The board answers once the wipe's timers have run.
  await repl.evaluate('0');
}

function storageFull(): BoardFailure {
  return new BoardFailure('its Storage is full', { cause: 'storage-full' });
}

/** Puts an image on the board, which boots it when the connection ends. Gives the other boot files that remain. */
export async function install(repl: Repl, installation: Installation): Promise<string[]> {
  const { board, newKey } = installation;
  const found = await readBoardInfo(repl);
  checkBoard(found, board);
  await checkEspruino(repl, found.version);
  const { withoutCrypto } = installation.image;
  const hasCrypto = withoutCrypto !== undefined && (await hasSha256(repl));
  const image = hasCrypto ? installation.image : (withoutCrypto ?? installation.image);
  const inUse = found.inUse ?? [];
  const names = [image.firmware.name, image.settings.name];
  try {
    await runIdleProgram(repl);
    await repl.evaluate(eraseAllBut(JSON.stringify([IDLE_FILE, KEY_FILE, ...inUse, ...names])));
    await upload(repl, { ...installation, image });
    if (newKey) {
      if (!hasCrypto) await repl.evaluate(`eval(${STORAGE}.read("${names[0]}",0,${sha256Code().length})),0`);
      await giveKey(repl, newKey, { address: found.address, settingsFile: inUse[1] ?? SETTINGS_FILE });
      // Even a board that looks new may have the fleet key in an erased file.
      await repl.evaluate(`${STORAGE}.write("${WIPE_FILE}",'${WIPE_CODE}')`);
    }
    await switchOver(repl, image);
    if (newKey) await wipe(repl, names);
    return await otherBootFiles(repl);
  } catch (error) {
    throw failedWith(error, 'fault') && error.message.includes('create file') ? storageFull() : error;
  }
}
