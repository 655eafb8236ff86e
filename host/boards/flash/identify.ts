import { canonicalAddress } from '../../files/config/address.js';
import type { BoardKind } from '../../files/config/boards.js';
import { LinkError } from '../../radio/link/error.js';
import { findFirmware, identityOf } from '../../radio/link/handshake.js';
import { Repl } from './repl.js';
import { type RadioContext, withConnection } from './connection.js';
import { kindOf, readBoardInfo } from './install.js';

/** What a board says of itself. It proves none of it: the handshake does that. */
export interface Introduction {
  /** Absent in protocol 1, which does not tell. */
  readonly address?: string;
  /** Known only for a board whose console is open. */
  readonly board?: BoardKind;
  readonly isFlashed: boolean;
}

/** A board that was found by its name, and has no key yet to prove who it is, is asked for its address. */
export async function checkAddress(repl: Repl, address: string): Promise<void> {
  const own = await repl.evaluate<string>('NRF.getAddress()');
  if (own !== address) throw new LinkError('impostor', `it says that it is the board at ${own}`);
}

/** Asks a board who it is, for a radio that shows no addresses. It changes nothing, and needs no key. */
export function identify(context: RadioContext, handle: string): Promise<Introduction> {
  return withConnection(context, handle, async (connection) => {
    const greeting = await findFirmware(connection, context);
    if (greeting) return { address: await identityOf(greeting), isFlashed: true };
    const repl = new Repl(connection, context.clock);
    try {
      await repl.open();
      const { address, board } = await readBoardInfo(repl);
      return {
        address: address && canonicalAddress(address.slice(0, 17)),
        board: kindOf(board),
        isFlashed: false,
      };
    } finally {
      repl.close();
    }
  });
}
