import type { Cancel, Clock } from '../../system/clock.js';
import { readAsset } from '../../system/assets.js';
import { createRealm } from '../../system/realm.js';

export const TOOLS_FOLDER = 'dist/espruino';

/**
 * The files of the `espruino` package that ship. None of its drivers is here, nor the plugins that fetch from the web.
 */
export const TOOLS_FILES = ['espruino.js', 'core/config.js', 'core/utils.js', 'core/serial.js'];

/** A transport, as the package wants one. Text is latin1. */
export interface SerialDevice {
  readonly name: string;
  readonly maxWriteLength: number;
  getPorts(found: (ports: { path: string }[]) => void): void;
  open(path: string, opened: (info: object) => void, received: (data: ArrayBuffer) => void): void;
  write(text: string, written: () => void): void;
  close(): void;
}

/** What is used of the package's `Espruino` global. */
export interface EspruinoTools {
  init(): void;
  Config: { STORAGE_UPLOAD_METHOD: number };
  Core: {
    Status?: object;
    Terminal?: { getTerminalLine(): string };
    Serial: {
      devices: SerialDevice[];
      open(path: string, opened: () => void): void;
      setSlowWrite(isSlow: boolean, force: boolean): void;
      write(text: string): void;
    };
    Utils: {
      /** Gives the value as JSON, or nothing if the board is silent for `minTimeout` seconds. */
      executeExpression(code: string, done: (json?: string) => void, options: { minTimeout: number }): void;
      /** A string literal that passes through the console unharmed. */
      toJSONishString(text: string): string;
    };
  };
}

/** Timers on the given clock, which can all be dropped at once. */
function createTimers(clock: Clock) {
  const pending = new Set<{ cancel?: Cancel }>();
  const clear = (timer: { cancel?: Cancel }) => pending.delete(timer) && timer.cancel?.();
  const start = (callback: () => void, delayMs: number, repeats: boolean) => {
    const timer: { cancel?: Cancel } = {};
    const fire = () => {
      if (repeats) timer.cancel = clock.after(delayMs, fire);
      else pending.delete(timer);
      callback();
    };
    timer.cancel = clock.after(delayMs, fire);
    pending.add(timer);
    return timer;
  };
  return {
    globals: {
      setTimeout: (callback: () => void, delayMs = 0) => start(callback, delayMs, false),
      setInterval: (callback: () => void, delayMs: number) => start(callback, delayMs, true),
      clearTimeout: clear,
      clearInterval: clear,
    },
    clearAll: () => pending.forEach(clear),
  };
}

let sources: string[] | undefined;

/**
 * The package lives in globals, logs all that it sends and holds one connection. So each board gets a copy
 * in a context of its own, with no console, no `require` and no network.
 */
export function loadTools(device: SerialDevice, clock: Clock): { tools: EspruinoTools; unload: Cancel } {
  sources ??= TOOLS_FILES.map((file) => new TextDecoder().decode(readAsset(`${TOOLS_FOLDER}/${file}`)));
  const ignore = () => {};
  const timers = createTimers(clock);
  const realm = createRealm();
  Object.assign(realm.globals, {
    ...timers.globals,
    console: { log: ignore, warn: ignore, error: ignore },
  });
  sources.forEach((source, i) => realm.run(source, TOOLS_FILES[i]));
  const tools = realm.run('Espruino') as EspruinoTools;
  tools.Core.Serial.devices.push(device);
  tools.Core.Status = { setStatus: ignore, incrementProgress: ignore };
  // Every command waits for the last one's answer, so the package need neither look for a prompt nor pause.
  tools.Core.Terminal = { getTerminalLine: () => '>' };
  tools.init();
  tools.Config.STORAGE_UPLOAD_METHOD = 1;
  return { tools, unload: timers.clearAll };
}
