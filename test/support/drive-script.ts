import { firmwareBundle } from '../../host/boards/bundle.js';
import { driveSettings } from '../../host/files/config/drive.js';
import { boardKeyOf, keyFileOf, macOf } from '../../host/radio/link/keys.js';
import { PIN_TIMER } from '../../host/simulator/board/desktop/shim.js';
import { CORRECTION, encodeCorrection, encodeWaypoints, EXTEND, FOLLOW } from '../../shared/wire/drive.js';
import { PROOF, PROTOCOL_VERSION, SERVICE_UUID, WRITE_UUID } from '../../shared/wire/protocol.js';
import { KEY_FILE, SETTINGS_FILE } from '../../shared/wire/settings.js';

/**
 * A script for the desktop Espruino that boots the shipped firmware and sets it off from (10, 20), heading 0.1.
 * The caller supplies pins and timers first. Afterwards `write(correction)` is a word from the host.
 */
export function underWay(spec, coordinatesMm, { hasTimer = true } = {}) {
  const correction = encodeCorrection([10, 20, 0.1]);
  const card = new Uint8Array(16);
  const proof = macOf(boardKeyOf('key', card), PROOF, Uint8Array.of(PROTOCOL_VERSION), new Uint8Array(12));
  return `
    var write;
    var runPinTasks = (function () {
      var outputs = 0, writeAll = digitalWrite;
      function write(pin, level) { digitalWrite([pin], level); }
      global.digitalWrite = function (pins, bits) {
        pins.forEach(function (pin, i) { outputs = outputs & ~(1 << pin) | (bits >> pins.length - 1 - i & 1) << pin; });
        writeAll(pins, bits);
      };
      ${PIN_TIMER}
      return runTasks;
    })();
    var requireAny = require;
    if (${!hasTimer}) global.require = function (name) { return requireAny(name == "timer" ? "absent" : name); };
    NRF = {
      on: isNaN, setConnectionInterval: isNaN, updateServices: isNaN, getBattery: Math.random,
      setServices: function (services) { write = services["${SERVICE_UUID}"]["${WRITE_UUID}"].onWrite; }
    };
    // The firmware runs each message from a timer of no delay. Here that is at once.
    var later = setTimeout;
    global.setTimeout = function (f, ms, a, b, c, d) { return ms ? later(f, ms) : f(a, b, c, d); };
    LED1 = LED2 = BTN1 = 0;
    global.setWatch = E.setConsole = isNaN;
    Bluetooth = { on: isNaN };
    E.hwRand = function () { return 0; };
    require("Storage").writeJSON("${SETTINGS_FILE}", ${JSON.stringify({ drive: driveSettings(spec) })});
    require("Storage").write("${KEY_FILE}", [${[...keyFileOf('key', card)]}]);
    ${firmwareBundle(spec.kind)}
    function packet(type, seq, body) { return { data: E.toUint8Array(type, seq, 0, 0, body).buffer }; }
    write(packet(${PROOF}, 0, [${[...proof]}]));
    // A correction fills a packet, so the waypoints come in a second one.
    write(packet(${FOLLOW}, 1, [${[...correction]}]));
    write(packet(${EXTEND}, 2, [${[...encodeWaypoints(coordinatesMm)]}]));
    var correction = packet(${CORRECTION}, 2, [${[...correction]}]);`;
}
