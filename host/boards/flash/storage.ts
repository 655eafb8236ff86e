// Expressions about a board's Storage, which the host sends and the loader holds.
import { KEY_FILE, SETTINGS_FILE } from '../../../shared/wire/settings.js';

export const STORAGE = 'require("Storage")';

/** Every file in Storage whose name begins so is gatherbot's to erase. */
export const OWN_PREFIX = 'gb.';

/** While this file is there, Storage may still hold an earlier key, and the loader runs it in place of the firmware. */
export const WIPE_FILE = `${OWN_PREFIX}wipe`;

/** Erases gatherbot's other files. `kept` is an expression for an array of names. */
export const eraseAllBut = (kept: string): string =>
  `${STORAGE}.list().forEach(n=>n.indexOf("${OWN_PREFIX}")||${kept}.indexOf(n)>=0||${STORAGE}.erase(n))`;

/**
 * Compacting takes 4 KB of stack and moves code, so it is left to a timer, which runs on an empty stack and from no
 * file.
 */
export const COMPACT = `setTimeout(${STORAGE}.compact,0)`;

/** Erasing a file only marks it. Its bytes stay in flash until Storage is compacted. */
export const wipeKeeping = (kept: string): string =>
  [
    eraseAllBut(`${kept}.concat("${KEY_FILE}","${WIPE_FILE}")`),
    `${STORAGE}.erase("${SETTINGS_FILE}")`,
    COMPACT,
    `setTimeout(${STORAGE}.erase,0,"${WIPE_FILE}")`,
  ].join(',');

/** The content of WIPE_FILE. It shuts the console, since no firmware has. */
export const WIPE_CODE = `E.setConsole(null,{force:true}),${wipeKeeping('gatherbotFiles')},setTimeout(E.reboot,0)`;
