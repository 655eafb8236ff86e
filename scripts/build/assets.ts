import { cpSync, writeFileSync } from 'node:fs';
import { TOOLS_FILES, TOOLS_FOLDER } from '../../host/boards/flash/tools.js';
import { configJsonSchema } from '../../host/files/config/schema.js';

/** Ships the config's JSON schema, and the part of `espruino` that uploads, so that users install none of its drivers. */
export function build(): void {
  for (const file of [...TOOLS_FILES, 'LICENSE'])
    cpSync(`node_modules/espruino/${file}`, `${TOOLS_FOLDER}/${file}`);
  writeFileSync('dist/flash.config.schema.json', `${JSON.stringify(configJsonSchema(), null, 2)}\n`);
}
