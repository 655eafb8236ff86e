import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { TOOLS_FILES, TOOLS_FOLDER } from '../../host/boards/flash/tools.js';

/** Ships the part of the `espruino` package that uploads, unchanged, so that users install none of its drivers. */
export function build(): void {
  const source = dirname(createRequire(import.meta.url).resolve('espruino/package.json'));
  for (const file of [...TOOLS_FILES, 'LICENSE']) cpSync(join(source, file), join(TOOLS_FOLDER, file));
}
