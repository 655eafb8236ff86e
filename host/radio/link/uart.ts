// Packets as lines on the Nordic UART, for a computer that remembers a board's services from before it was flashed.
import { BOARD_MARK, HOST_MARK, LOCKED_TEXT, PACKET_BYTES } from '../../../shared/wire/protocol.js';
import type { Connection } from '../radio.js';
import { base64Of, bytesOfText, textOf } from '../../system/bytes.js';
import type { Pipe } from './channel.js';

/** To a console that is open, each line is a comment. */
const HOST_PREFIX = `//${HOST_MARK}`;

const DIGIT = '[A-Za-z0-9+/]';
/** A board's packet. It is matched at the end of a line, since a console may have left a prompt before it. */
const BOARD_LINE = new RegExp(`[${BOARD_MARK}]((?:${DIGIT}{4})*(?:${DIGIT}{2}==|${DIGIT}{3}=)?)$`);

/** More than a line of either end. */
const KEPT_CHARS = 60;

const XON = 0x11;
const XOFF = 0x13;

/** A board puts XON and XOFF anywhere in its output, even inside an answer, once its input queue is 3/8 full. */
export const withoutFlowControl = (bytes: Uint8Array): Uint8Array =>
  bytes.filter((byte) => byte !== XON && byte !== XOFF);

/** `onConsole` is told when Espruino's console answers in place of the firmware. */
export function uartPipe(connection: Connection, onConsole: (isLocked: boolean) => void): Pipe {
  return {
    closed: connection.closed,

    listen(onPacket) {
      let partial = '';
      return connection.listen('repl', (bytes) => {
        const lines = (partial + textOf(withoutFlowControl(bytes))).split('\n');
        partial = lines.pop()!.slice(-KEPT_CHARS);
        for (const line of lines) {
          const base64 = BOARD_LINE.exec(line)?.[1];
          if (base64) onPacket(bytesOfText(atob(base64)));
          else if (line.includes(LOCKED_TEXT)) onConsole(true);
          else if (line.includes(HOST_PREFIX)) onConsole(false);
        }
      });
    },

    async write(packet) {
      const line = bytesOfText(`${HOST_PREFIX}${base64Of(packet)}\n`);
      // Both writes are queued at once, so that no other packet comes between them.
      const pieces = [line.subarray(0, PACKET_BYTES), line.subarray(PACKET_BYTES)];
      await Promise.all(
        pieces.filter(({ length }) => length > 0).map((piece) => connection.write('repl', piece)),
      );
    },
  };
}
