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

export function bootFilesWarning(names: readonly string[]): { finding: string; fix: Problem } {
  const erase = names.map((name) => `${STORAGE}.erase("${name}")`).join(';');
  return {
    finding: `At boot it also runs ${names.join(', ')}, from another program, which can set pins or take the radio.`,
    fix: { text: `Unless you want that, enter ${erase} in its console.`, cause: 'other-boot-files' },
  };
}
