// Compiles Coq files on all cores, each after those that it requires.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { normalize } from 'node:path';
import { LOAD_PATH, run } from './tools.js';

/** Each Coq file of a folder, with the files there that it requires. */
type Requirements = ReadonlyMap<string, readonly string[]>;

export async function requirementsIn(folder: string): Promise<Requirements> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.v'),
  );
  const rules = await run('coqdep', [...LOAD_PATH, ...files], folder);
  const sourcesOf = (text: string) => (text.match(/\S+\.v(?=o(\s|$))/g) ?? []).map((file) => normalize(file));
  return new Map(
    [...rules.matchAll(/^(\S+\.v)o .*?:(.*)$/gm)].map(([, file, needs]) => [
      normalize(file),
      sourcesOf(needs),
    ]),
  );
}

/** The file and all that it requires, however indirectly. */
export function closureOf(requirements: Requirements, file: string): Set<string> {
  const files = new Set([file]);
  for (const one of files) for (const need of requirements.get(one)!) files.add(need);
  return files;
}

/** Compiles `files`, and takes any other file as compiled. At the first failure it starts no more, and throws. */
export async function compile(
  folder: string,
  requirements: Requirements,
  files: Iterable<string>,
): Promise<void> {
  const waiting = new Set(files);
  const running = new Map<string, Promise<unknown>>();
  const isDone = (file: string) => !waiting.has(file) && !running.has(file);
  try {
    while (waiting.size + running.size > 0) {
      for (const file of waiting) {
        if (running.size >= availableParallelism() || !requirements.get(file)!.every(isDone)) continue;
        waiting.delete(file);
        const compiled = run('coqc', [...LOAD_PATH, file], folder).then((printed) => {
          process.stdout.write(printed);
          running.delete(file);
        });
        running.set(file, compiled);
      }
      if (running.size === 0) throw new Error(`These files require each other: ${[...waiting].join(', ')}`);
      await Promise.race(running.values());
    }
  } finally {
    await Promise.allSettled(running.values());
  }
}
