// The chip's own watchdog, which resets a board whose interpreter has hung or crashed, and so stops its motors. Once
// started it runs until a power cut or its own reset, so it is started only when the motors first turn.

const IS_RUNNING = 0x40010400;
const KICK_MS = 250;

export const kick = E.kickWatchdog;

/** With a boot, this is under 2 s. A tick, a block of SHA-256 and the core's slowest view each take under half of it. */
let timeoutS = 1;
let kicker: number | undefined;
/** The timer's task that kicks during a look. */
let lookTask = -1;

export function setWatchdogTimeout(seconds: number): void {
  timeoutS = seconds;
}

/** Espruino's `timer` module, which it has from 2v29 on. */
export function timerModule(): EspruinoModules['timer'] | undefined {
  try {
    return require('timer');
  } catch {
    return undefined;
  }
}

function keepKicking(): void {
  kick();
  kicker = setInterval(kick, KICK_MS);
}

/** The watchdog outlasts a reboot, such as that at the end of an update. */
export function adoptWatchdog(): void {
  if (peek32(IS_RUNNING)) keepKicking();
}

function endLook(): void {
  if (lookTask >= 0) require('timer').remove(lookTask);
  lookTask = -1;
}

/** Before the motors start. With no `timer` module, nothing could kick during a user's robogram. */
export function armWatchdog(): void {
  endLook();
  if (!kicker && (!gatherR2.isUsers || timerModule())) {
    // Espruino's automatic kicks come so late that they reset a healthy board.
    E.enableWatchdog(timeoutS, false);
    keepKicking();
  }
}

/**
 * With the motors off, a user's robogram may take any time, so an interrupt kicks until the interpreter is next idle.
 * It calls the C function behind `kick`, whose address is the variable's first word. A task with a JavaScript function
 * would run between the robogram's statements, and take an exception on its way to a `catch` for an uncaught one.
 */
export function allowSlowLook(): void {
  if (kicker && gatherR2.isUsers && lookTask < 0 && timerModule()) {
    const ptr = peek32(E.getAddressOf(kick, false));
    lookTask = require('timer').add({ type: 'EXEC', ptr, time: KICK_MS, interval: KICK_MS });
    setTimeout(endLook, 0);
  }
}
