// Preloaded into a command, this takes the place of noble's compiled addon, and passes its calls to the test.
import Module from 'node:module';
import { connect } from 'node:net';
import os from 'node:os';
import { createInterface } from 'node:readline';

export const METHODS = [
  ...['start', 'stop', 'startScanning', 'stopScanning', 'connect', 'cancelConnect', 'disconnect'],
  ...['discoverServices', 'discoverCharacteristics', 'write', 'notify'],
];

function revive(_, value) {
  if (value?.type === 'Buffer') return Buffer.from(value.data);
  return value?.error ? new Error(value.error) : value;
}

function Addon() {}

for (const method of METHODS) {
  Addon.prototype[method] = function (...values) {
    if (method === 'start') {
      this.socket = connect(process.env.IMITATED_ADDON);
      createInterface({ input: this.socket }).on('line', (line) => this.emit(...JSON.parse(line, revive)));
    }
    if (this.socket.writableEnded) throw new Error('BLEManager has already been cleaned up');
    this.socket.write(`${JSON.stringify([method, values])}\n`);
    if (method === 'stop') this.socket.end();
  };
}

if (process.env.IMITATED_ADDON) {
  // Noble takes anything before Windows 10's build 15063 for a system with no Bluetooth of its own.
  os.release = () => '10.0.22631';
  const load = Module._load;
  Module._load = (name, ...rest) =>
    name === 'node-gyp-build' ? () => ({ NobleMac: Addon, NobleWinrt: Addon }) : load(name, ...rest);
}
