/** This character, at the start of a line, turns off the echo and the result. */
const QUIET = '\x10';
const CTRL_C = '\x03';
const MAX_PASSWORD_CHARS = 20;

interface ReplPorts {
  /** Runs a line in the board's context. */
  evaluate(line: string): unknown;
  output(text: string): void;
}

/** A board's console: whole lines of JavaScript, behind Espruino's password lock. */
export class Repl {
  private line = '';
  private password?: string;
  private isLocked = false;

  constructor(private readonly ports: ReplPorts) {}

  setPassword(password?: string): void {
    this.password = password;
  }

  lock(): void {
    if (this.password !== undefined) this.isLocked = true;
  }

  /** A new connection starts on an empty line. */
  clearLine(): void {
    this.line = '';
  }

  print(...values: unknown[]): void {
    this.ports.output(`${values.map(String).join(' ')}\r\n`);
  }

  input(text: string): void {
    for (const char of text) {
      if (char === '\n' || char === '\r') this.enter();
      else if (this.isLocked) this.line = (this.line + char).slice(0, MAX_PASSWORD_CHARS);
      else this.line = char === CTRL_C ? '' : this.line + char;
    }
  }

  private enter(): void {
    const { line } = this;
    this.line = '';
    if (this.isLocked) {
      this.isLocked = line !== this.password;
      this.ports.output(this.isLocked ? '\r\n  Invalid password\r\npassword>' : '\r\n  Logged in.\r\n>');
    } else if (line.startsWith(QUIET)) this.ports.evaluate(line.slice(1));
    else this.ports.output(`${line}\r\n=${JSON.stringify(this.ports.evaluate(line))}\r\n>`);
  }
}
