import { createInterface, type Interface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { InputError } from '../system/errors.js';

/** Questions on a terminal. Lines that come early, as from a pipe, wait their turn. */
export function terminalQuestions(input: Readable, output: Writable) {
  let reader: Interface | undefined;
  let lines: AsyncIterator<string> | undefined;
  return {
    async ask(question: string): Promise<string> {
      // Opened late, so that a command that asks nothing leaves its input alone.
      lines ??= (reader = createInterface({ input }))[Symbol.asyncIterator]();
      output.write(question);
      const line = await lines.next();
      if (!line.done) return line.value;
      throw new InputError(
        'The input ended before the last answer, so nothing is saved. Use a terminal, or pass --tracker.',
      );
    },
    close: () => reader?.close(),
  };
}
