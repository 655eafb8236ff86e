import { bootFilesWarning } from '../../../boards/flash/boot-files.js';
import type { FlashResult } from '../../../boards/flash/flash.js';
import { counted } from '../../../system/words.js';
import { printable, withFix } from '../../output.js';

const CLEAR_LINE = '\r\x1b[K';

/** Shows how the uploads stand, on standard error: one line that changes on a terminal, else a line a quarter. */
export class Progress {
  private readonly percents = new Map<string, number | undefined>();

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  start(name: string): void {
    this.percents.set(name, undefined);
    this.draw();
  }

  update(name: string, sentBytes: number, totalBytes: number): void {
    const percent = totalBytes > 0 ? Math.floor((100 * sentBytes) / totalBytes) : 100;
    const before = this.percents.get(name) ?? 0;
    this.percents.set(name, percent);
    if (this.stream.isTTY) this.draw();
    else if (Math.floor(percent / 25) > Math.floor(before / 25)) {
      this.stream.write(`${printable(name)}: ${percent}% of ${counted(totalBytes, 'byte')}\n`);
    }
  }

  /** Takes a robot off the line, and lets `print` write above it. */
  finish(name: string, print: () => void): void {
    this.percents.delete(name);
    this.above(print);
  }

  above(print: () => void): void {
    if (this.stream.isTTY) this.stream.write(CLEAR_LINE);
    print();
    this.draw();
  }

  private draw(): void {
    if (!this.stream.isTTY) return;
    const state = (percent?: number) =>
      percent === undefined ? 'connecting' : percent === 100 ? 'restarting' : `${percent}%`;
    const line = [...this.percents]
      .map(([name, percent]) => `${printable(name)} ${state(percent)}`)
      .join('   ');
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }
}

function describeBootFiles(found?: readonly string[] | number): string[] {
  if (!found) return [];
  const { finding, fix } = bootFilesWarning(found);
  return [`  ${finding}`, `  ${withFix(fix)}`];
}

export function describeResult(result: FlashResult): string[] {
  switch (result.outcome) {
    case 'flashed':
      return [
        `${result.name}: flashed ${counted(result.sentBytes, 'byte')}${result.isKeyNew ? ' and a new key' : ''}; the CRC matches and it said hello.`,
        ...describeBootFiles(result.bootFiles),
      ];
    case 'up-to-date':
      return [`${result.name}: up to date.`, ...describeBootFiles(result.bootFileCount)];
    default:
      return [`${result.name}: NOT flashed: ${result.error}.`, `  ${withFix(result.fix)}`];
  }
}
