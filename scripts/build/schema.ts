import { mkdirSync, writeFileSync } from 'node:fs';
import { configJsonSchema } from '../../host/files/config/schema.js';

export function build(): void {
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/flash.config.schema.json', `${JSON.stringify(configJsonSchema(), null, 2)}\n`);
}
