import { readdirSync, readFileSync } from 'node:fs';

const packageOf = (path: string) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];

/** A package's licence file. For one that ships none, what its manifest says. */
function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(`${folder}/${file}`, 'utf8').trim();
  const { license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  if (!license) throw new Error(`${folder} states no licence, so it cannot be bundled.`);
  return `Licence: ${license}. Author: ${author?.name ?? author ?? 'not stated'}.`;
}

/** Some source files carry the notice of an earlier author, which the package's licence file leaves out. */
const copyrightComments = (file: string): string[] =>
  (readFileSync(file, 'utf8').match(/^\/\*[^]*?\*\//gm) ?? []).filter((text) => /copyright/i.test(text));

/** The notices that must go with a bundle. `paths` are its source files, or the folders of whole packages. */
export function licenceNotices(paths: readonly string[]): string {
  const folders = [...new Set(paths.flatMap((path) => packageOf(path) ?? []))].sort();
  const noticeOf = (folder: string) => {
    const sources = paths.filter((path) => packageOf(path) === folder && /\.[cm]?js$/.test(path));
    const comments = new Set(sources.flatMap(copyrightComments));
    return [folder.replace(/.*node_modules\//, ''), licenceOf(folder), ...comments].join('\n\n');
  };
  return folders.map(noticeOf).join('\n\n\n');
}
