// The firmware of a board that a person carries. A call outlasts its connection, since boards may have to share links.
import { CALL, CALLED, IDLE, LIT_MS, POLL, PRESSED, RELEASE } from '../shared/wire/hand.js';
import { MOVE } from '../shared/wire/protocol.js';
import { boot } from './boot.js';
import { BY_BUTTON, type Handlers } from './drive-port.js';
import { MOVING, OFF, show } from './lights.js';
import { move } from './robot.js';

/** `show` switches a light off after a second, so a lasting one is shown again before that. */
const RELIGHT_MS = 700;

const handlers: Handlers = {};
let state = IDLE;
let takesPress = 0;
let darkAtS = 0;
let relighter = 0;

function light(): void {
  const isLit = state === CALLED && getTime() < darkAtS;
  if (relighter) clearTimeout(relighter);
  relighter = isLit ? setTimeout(light, RELIGHT_MS) : 0;
  show(isLit ? MOVING : OFF);
}

function enter(next: number): number[] {
  state = next;
  darkAtS = getTime() + LIT_MS / 1000;
  light();
  return [state];
}

function onCall(body: DataView): number[] {
  takesPress = body.getUint8(0);
  return enter(CALLED);
}

/** A board is told its new cell once it lies there, when a green light would ask for it to be carried again. */
function onMove(body: DataView): Uint8Array {
  const reply = move(body);
  light();
  return reply;
}

function stop(cause?: number): void {
  if (cause === BY_BUTTON && takesPress && state === CALLED) enter(PRESSED);
}

handlers[CALL] = onCall;
handlers[POLL] = () => enter(state);
handlers[RELEASE] = () => enter(IDLE);
boot(() => ({ handlers, stop, checkWatchdog: () => {} }));
handlers[MOVE] = onMove;
