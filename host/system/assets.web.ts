import { bytesOfText } from './bytes.js';

/** The build puts the files here, by their paths in the package, with a character for each byte. */
declare const ASSETS: Record<string, string>;

export const readAsset = (path: string): Uint8Array => bytesOfText(ASSETS[path]);

export const listAssets = (folder: string): string[] =>
  Object.keys(ASSETS).flatMap((path) =>
    path.startsWith(`${folder}/`) ? [path.slice(folder.length + 1)] : [],
  );
