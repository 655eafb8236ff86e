import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from './paths.js';

/** A file that ships in the package, such as `dist/firmware/core.js`. */
export const readAsset = (path: string): Uint8Array => readFileSync(packagePath(path));

export const listAssets = (folder: string): string[] => readdirSync(packagePath(folder));
