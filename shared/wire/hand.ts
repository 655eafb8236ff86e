// The messages of a board that a person carries, for both ends. Each request is answered with the board's state.

/** Lights the board. Its one byte is 1 if a press of the button is to say that the board has arrived. */
export const CALL = 0x28;
/** Asks for the state, and keeps a called board lit. */
export const POLL = 0x29;
export const RELEASE = 0x2a;

/** Also the state after a reboot. */
export const IDLE = 0;
export const CALLED = 1;
export const PRESSED = 2;

/** A called board that hears nothing for this long goes dark to spare its battery. It still takes a press. */
export const LIT_MS = 300000;
