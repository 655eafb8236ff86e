// The numbers that host and board agree on. docs/internals/protocol.md tells how they are used.

export const PROTOCOL_VERSION = 2;

export const SERVICE_UUID = '6a7b0001-5c1e-4d3a-9f42-67617468e2b0';
/** Host to board, by write without response. */
export const WRITE_UUID = '6a7b0002-5c1e-4d3a-9f42-67617468e2b0';
/** Board to host, by notification. */
export const NOTIFY_UUID = '6a7b0003-5c1e-4d3a-9f42-67617468e2b0';

/** On the Nordic UART a packet is a line of base64 after its sender's mark. */
export const HOST_MARK = '#';
export const BOARD_MARK = '$';
/** What Espruino's locked console says to any line but its password. */
export const LOCKED_TEXT = 'Invalid password';

/** What every BLE link carries without an MTU exchange. */
export const PACKET_BYTES = 20;
export const HEADER_BYTES = 4;
export const BODY_BYTES = PACKET_BYTES - HEADER_BYTES;

/** A view is 3 bytes and up to 5 a tower, so 64 towers take 323. */
export const MAX_PARTS = 21;
export const MAX_REQUEST_BYTES = MAX_PARTS * BODY_BYTES;

/** A board drops a connection that has not proved the key by then. */
export const HANDSHAKE_LIMIT_MS = 10000;

// The handshake, REPLY and UNLOCK stay as they are, so that a later host can update any board.
export const HELLO = 0x01;
export const CHALLENGE = 0x02;
export const PROOF = 0x03;
export const WELCOME = 0x04;
export const REFUSED = 0x05;
export const IDENTIFY = 0x09;
/** Answers IDENTIFY with the board's card: the salt of its key, and its Bluetooth address. */
export const CARD = 0x0a;
export const HOST_CHALLENGE = 0x0b;
export const BOARD_PROOF = 0x0c;

/** The bytes of a MAC that make the console's password. Their base64 must fit the 20 characters that Espruino takes. */
export const PASSWORD_BYTES = 12;

// What a board says to a request.
export const REPLY = 0x06;
export const FAULT = 0x07;
export const MISSING = 0x08;

// Requests run exactly once, in order. From 0x20 on they are the drive's.
export const FIRST_REQUEST = 0x10;
export const UNLOCK = 0x10;
export const STOP = 0x11;
export const REPORT = 0x12;
export const LOOK = 0x13;
export const MOVE = 0x14;
/** Ends a request that came in parts. It gives the type and length, and then the last part if that fits. */
export const LONG = 0x1f;
export const LONG_HEAD_BYTES = 3;

/** Notes go either way, and nobody acknowledges them. */
export const FIRST_NOTE = 0x40;
/** Part `i` of a long request has the type `FIRST_PART + i`. */
export const FIRST_PART = 0x60;
