import { decodePacket, encodePacket, SEQ_MASK } from '../../shared/wire/packet.js';
import {
  CARD,
  CHALLENGE,
  HELLO,
  IDENTIFY,
  PROOF,
  REPLY,
  UNLOCK,
  WELCOME,
} from '../../shared/wire/protocol.js';
import { FIRMWARE_FILE, KEY_FILE, SETTINGS_FILE } from '../../shared/wire/settings.js';
import { firmwareBundle } from '../../host/boards/bundle.js';
import {
  boardKeyOf,
  keyFileOf,
  macOf,
  newCard,
  passwordOf,
  sharedProofOf,
} from '../../host/radio/link/keys.js';
import { textOf } from '../../host/system/bytes.js';

export const KEY = '5e'.repeat(32);

/** A new key for the board at that address. */
export const keyFiles = (fleetKey = KEY, address = 'c4:00:00:00:00:01') => ({
  [KEY_FILE]: textOf(keyFileOf(fleetKey, newCard(address))),
});

/** The Storage of a flashed board. */
export function flashedFiles({
  drive = 'none',
  settings = undefined,
  robogramCode = undefined,
  key = KEY,
} = {}) {
  return {
    [FIRMWARE_FILE]: firmwareBundle(drive, robogramCode),
    [SETTINGS_FILE]: JSON.stringify({ drive: settings }),
    ...keyFiles(key),
  };
}

/** A central joined to a board with no radio and no retries, so a test says exactly what arrives and when. */
export class Wire {
  packets = [];
  printed = '';
  isDropped = false;
  /** Of the last request sent with `ask`. */
  seq = 0;
  #connection;
  #password;
  #onChange = () => {};

  constructor(board) {
    this.#connection = board.accept({
      notify: (service, bytes) => {
        if (service === 'robot') this.packets.push(decodePacket(Uint8Array.from(bytes)));
        else this.printed += Buffer.from(bytes).toString('latin1');
        this.#onChange();
      },
      dropped: () => {
        this.isDropped = true;
        this.#onChange();
      },
    });
    if (!this.#connection) throw new Error('The board took no connection.');
  }

  /** Waits until `find` gives something. */
  async until(find) {
    for (;;) {
      const found = find();
      if (found) return found;
      if (this.isDropped) throw new Error('The board hung up.');
      await new Promise((resolve) => (this.#onChange = resolve));
    }
  }

  /** The board's next packet. */
  next() {
    return this.until(() => this.packets.shift());
  }

  /** The board's next packet of one of these types. Others before it are thrown away. */
  async nextOf(...types) {
    for (;;) {
      const packet = await this.next();
      if (types.includes(packet.type)) return packet;
    }
  }

  raw(bytes) {
    this.#connection.write('robot', bytes);
  }

  send(type, seq, body = []) {
    this.raw(encodePacket(type, seq & SEQ_MASK, body));
  }

  type(text) {
    this.#connection.write('repl', Buffer.from(text, 'latin1'));
  }

  async challenge() {
    this.send(HELLO, 0);
    return (await this.nextOf(CHALLENGE)).body;
  }

  /** What a host with this fleet key would answer on this connection. */
  async proof(fleetKey = KEY) {
    const challenge = await this.challenge();
    if (challenge[0] === 1) return sharedProofOf(fleetKey, challenge);
    this.send(IDENTIFY, 0);
    const key = boardKeyOf(fleetKey, (await this.nextOf(CARD)).body);
    this.#password = passwordOf(key, challenge);
    return macOf(key, PROOF, challenge);
  }

  /** Proves the key, and gives the welcome's body. */
  async logIn(fleetKey = KEY) {
    this.send(PROOF, 0, await this.proof(fleetKey));
    const { seq, body } = await this.nextOf(WELCOME);
    this.seq = seq;
    return body;
  }

  nextSeq() {
    return (this.seq = (this.seq + 1) & SEQ_MASK);
  }

  /** Sends the next request, and gives the board's next packet. */
  ask(type, body = []) {
    this.send(type, this.nextSeq(), body);
    return this.next();
  }

  /** Opens the REPL, and gives its password. */
  async unlock() {
    this.send(UNLOCK, this.nextSeq());
    const { body } = await this.nextOf(REPLY);
    const password = this.#password ?? textOf(body);
    this.type(`${password}\n`);
    await this.until(() => this.printed.includes('Logged in'));
    return password;
  }

  /** The value of an expression on the board. */
  async evaluate(expression) {
    this.printed = '';
    this.type(`\x10print("<"+"<"+JSON.stringify(${expression})+">>")\n`);
    const [, json] = await this.until(() => /<<(.*)>>/.exec(this.printed));
    return json === 'undefined' ? undefined : JSON.parse(json);
  }

  close() {
    this.#connection.close();
  }
}
