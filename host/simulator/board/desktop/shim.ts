import { NOTIFY_UUID, SERVICE_UUID, WRITE_UUID } from '../../../../shared/wire/protocol.js';

/** The bytes around each message from the shim, which shares standard output with the REPL. */
export const FRAME_START = '\x1e';
export const FRAME_END = '\x1f';

/**
 * The file that carries lines to the shim, which deletes it. Standard input would not do: the interpreter
 * reads it only every 50 ms, on a thread that shares the input queue without a lock and now and then loses bytes.
 */
export const INBOX = 'inbox';

/** Lines in the inbox. Any other is a packet, in base64. */
export const CONNECTED = '!c';
export const DISCONNECTED = '!d';
export const BUTTON = '!b';
/** The prefix of a line whose base64 is input for the REPL. */
export const TYPED = '>';

/** What the shim sends, as JSON. */
export type ShimMessage =
  /** The interpreter has started afresh, and then has run its boot code. */
  | ['reset' | 'ready']
  /** The shim has dealt with the inbox. */
  | ['read']
  /** The shim has caught up with a new connection. */
  | ['connected']
  /** Once a second, so that the process dies of a broken pipe if the host has. */
  | ['alive']
  | ['service', isSet: boolean]
  | ['notify', base64: string]
  /** Pins' changes reach the host in bursts, so each tells when it was due by the board's clock. */
  | ['pin', name: string, value: number, freqHz: number | null, boardMs: number]
  | ['hang-up' | 'reboot'];

const POLL_MS = 5;

/**
 * Espruino's `timer` module for tasks that set pins, the register that shows them and the steppers' clock, over `write` and `outputs`.
 * With no interrupt, tasks that are due run in order at `runTasks`, and before the program can see that they have not.
 */
export const PIN_TIMER = `
  var tasks = [], required = require;
  function runTasks() {
    "ram";
    for (var now = getTime() * 1000, next, i; tasks.length; next.due += next.interval) {
      for (next = 0, i = 0; i < tasks.length; i++) if (!next || tasks[i] && tasks[i].due < next.due) next = tasks[i];
      if (!next || next.due > now) break;
      for (i = 0; i < 4; i++) if (next.pins[i] !== undefined) write(next.pins[i], next.value >> i & 1, undefined, next.due);
    }
  }
  var pinTimer = {
    add: function (t) {
      for (var id = 0; tasks[id]; ) id++;
      tasks[id] = { pins: [t.pin, t.pin2, t.pin3, t.pin4], value: t.value, interval: t.interval, due: t.pin === BTN1 ? Infinity : getTime() * 1000 + t.time };
      return id;
    },
    remove: function (id) { runTasks(); tasks[id] = 0; }
  };
  global.require = function (name) { return name == "timer" ? pinTimer : required(name); };
  var clearedAt = 0;
  global.poke32 = function (address) { if (address == 0x4001b00c) clearedAt = getTime(); };
  global.peek32 = function (address) {
    runTasks();
    return address == 0x50000504 ? outputs : address == 0x4001b540 ? (getTime() - clearedAt) * 31250 : 0;
  };`;

/**
 * What the desktop interpreter lacks of a board: NRF, LEDs, a button and a random seed. It also keeps pin
 * writes away from this computer's own GPIO. As `.boot0` it runs first after every reset. Its busiest
 * functions are copied to RAM, because the desktop's Storage is a file and slow to read.
 */
export function shimSource(reportsPins: boolean, address: string): string {
  return `(function () {
  var fs = require("fs"), clear = clearInterval, watches = [], listeners = [], onWrite, polls = 0, outputs = 0;
  function tell(message) { "ram"; USB.write(${JSON.stringify(FRAME_START)} + JSON.stringify(message) + ${JSON.stringify(FRAME_END)}); }
  function call(listener) { listener(); }
  function emit(event) { listeners.forEach(function (pair) { if (pair[0] == event) pair[1](); }); }
  function write(pin, value, freq, dueMs) {
    "ram";
    if (typeof pin == "number") outputs = outputs & ~(1 << pin) | (value >= 1) << pin;
    if (${reportsPins}) tell(["pin", typeof pin == "number" ? "D" + (0 + pin) : pin, value, freq, dueMs || getTime() * 1000]);
  }
  function obey(line) {
    "ram";
    if (line == "${CONNECTED}") { tell(["connected"]); emit("connect"); }
    else if (line == "${DISCONNECTED}") emit("disconnect");
    else if (line == "${BUTTON}") watches.forEach(call);
    else if (line[0] == "${TYPED}") USB.inject(atob(line.substr(1)));
    else if (onWrite) onWrite({ data: E.toArrayBuffer(atob(line)) });
  }
  function poll() {
    "ram";
    if (!polls++) tell(["ready"]);
    runTasks();
    if (polls % ${1000 / POLL_MS} == 0) tell(["alive"]);
    if (!fs.statSync("${INBOX}")) return;
    var text = fs.readFileSync("${INBOX}");
    fs.unlinkSync("${INBOX}");
    for (var from = 0, to; (to = text.indexOf("\\n", from)) >= 0; from = to + 1) {
      try { obey(text.substring(from, to)); } catch (error) { process.emit("uncaughtException", error); }
    }
    tell(["read"]);
  }
  global.NRF = {
    on: function (event, listener) { listeners.push([event, listener]); },
    setServices: function (services) {
      var service = services && services["${SERVICE_UUID}"];
      onWrite = service && service["${WRITE_UUID}"].onWrite;
      tell(["service", !!onWrite]);
    },
    updateServices: function (services) {
      var update = services["${SERVICE_UUID}"]["${NOTIFY_UUID}"];
      if (update.notify) tell(["notify", btoa(update.value)]);
    },
    disconnect: function () { tell(["hang-up"]); },
    setConnectionInterval: function () {},
    getAddress: function () { return "${address}"; },
    getBattery: function () { return 3; }
  };
  global.Bluetooth = USB;
  ["LED1", "LED2", "LED3", "BTN1"].forEach(function (name) { global[name] = name; });
  global.pinMode = function () {};
  ${PIN_TIMER}
  global.digitalWrite = function (pins, bits) {
    if (!Array.isArray(pins)) return write(pins, bits ? 1 : 0);
    for (var bit = 0; bit < pins.length; bit++) write(pins[pins.length - 1 - bit], (bits >> bit) & 1);
  };
  global.analogWrite = function (pin, duty, options) { write(pin, E.clip(duty, 0, 1), options ? options.freq : 1000); };
  global.setWatch = function (listener, pin) { if (pin == "BTN1") watches.push(listener); };
  global.clearInterval = global.clearTimeout = function (id) {
    if (arguments.length) return clear(id);
    clear();
    setInterval(poll, ${POLL_MS});
  };
  E.reboot = function () { tell(["reboot"]); };
  E.srand((getTime() * 1e6) % 2e9);
  setInterval(poll, ${POLL_MS});
  tell(["reset"]);
})();`.replace(/\n */g, '');
}
