/** Users' text for a terminal: control characters are shown, never obeyed. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** The one object that a command prints under --json. */
export function printJson(result: object): void {
  console.log(JSON.stringify(result));
}

/** A command to suggest, as it would be typed here: a clone has npm scripts, and no `gatherbot` on PATH. */
export function commandLine(...words: string[]): string {
  const quoted = words.map((word) =>
    /^[\w./\\:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  if (process.env.npm_package_name !== 'gatherbot') return ['gatherbot', ...quoted].join(' ');
  return words.join() === 'ui' ? 'npm run ui' : ['npx gatherbot', ...quoted].join(' ');
}
