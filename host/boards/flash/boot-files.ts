// What else Espruino runs at boot, which a board may have from an earlier use.
import type { Problem } from '../../system/problem.js';
import type { Repl } from './repl.js';
import { STORAGE } from './storage.js';

/** In the order in which they run. `.varimg` is a program kept by `save()`, and `.bootrst` runs in the loader's place. */
const BOOT_FILES = ['.varimg', '.bootPowerOn', '.boot0', '.boot1', '.boot2', '.boot3', '.bootrst'];

export async function otherBootFiles(repl: Repl): Promise<string[]> {
  const stored = await repl.evaluate<string[]>(`${JSON.stringify(BOOT_FILES)}.filter(n=>${STORAGE}.read(n))`);
  return BOOT_FILES.filter((name) => stored.includes(name));
}

/** `found` is the files' names, or only their number, which is all that a board tells without opening its console. */
export function bootFilesWarning(found: readonly string[] | number): { finding: string; fix: Problem } {
  const names = typeof found === 'number' ? BOOT_FILES.slice(1, -1) : found;
  const which = (typeof found === 'number' ? `${found} of the files ` : '') + names.join(', ');
  const erase = names.map((name) => `${STORAGE}.erase("${name}")`).join(';');
  return {
    finding: `At boot it also runs ${which}, from another program, which can set pins or take the radio.`,
    fix: { text: `Unless you want that, enter ${erase} in its console.`, cause: 'other-boot-files' },
  };
}
