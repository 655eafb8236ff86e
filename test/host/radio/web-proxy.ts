// The web page's radio, in Chromium, behind the same interface in this process.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { HardwareError } from '../../../host/system/errors.js';
import { packagePath } from '../../../host/system/paths.js';
import { scratch } from '../../support/cli.js';
import { emulateBluetooth } from '../../support/web-bluetooth.js';

const ENTRY = `
  import { WebRadio } from './host/radio/page/web-radio.ts';
  import { HardwareError } from './host/system/errors.ts';
  import { patientClock } from './test/support/patient-clock.ts';
  const clock = patientClock();
  Object.assign(globalThis, { clock, radio: new WebRadio(clock), links: [], HardwareError });`;

export async function radioInChromium(page) {
  const file = join(scratch(), 'radio.html');
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: packagePath() },
    bundle: true,
    write: false,
  });
  writeFileSync(
    file,
    `<button onclick="chosen = radio.choose()">Add</button><script>${outputFiles[0].text}</script>`,
  );
  const air = await emulateBluetooth(page);
  const listeners = [];
  await page.exposeFunction('heard', (listener, bytes) => listeners[listener](Uint8Array.from(bytes)));
  await page.goto(pathToFileURL(file).href);

  async function call(expression) {
    const { value, message, isKnown } = await page.evaluate(
      `(async () => ${expression})().then((value) => ({ value }), (error) => ({ message: error.message, isKnown: error instanceof HardwareError }))`,
    );
    if (message !== undefined) throw new (isKnown ? HardwareError : Error)(message);
    return value;
  }

  async function connect(address) {
    const link = `links[${(await call(`radio.connect('${address}').then((link) => links.push(link))`)) - 1}]`;
    const offered = await call(`['robot', 'repl'].filter((service) => ${link}.offers(service))`);
    return {
      offers: (service) => offered.includes(service),
      listen: (service, onPacket) =>
        call(`${link}.listen('${service}', (packet) => heard(${listeners.push(onPacket) - 1}, [...packet]))`),
      write: (service, packet) => call(`${link}.write('${service}', Uint8Array.of(${[...packet]}))`),
      closed: call(`${link}.closed`).catch(() => {}),
      close: () => call(`${link}.close()`),
    };
  }

  return {
    radio: { connect, close: () => call('radio.close()') },
    async add(board, address) {
      const device = air.add(board, address);
      // A real click, since the browser may hear too late of the gesture that `evaluate` claims.
      await air.choose(device, () => page.click('button'));
      await call(`chosen.then(({ id }) => radio.assign(id, '${address}'))`);
      return device;
    },
    async hurry(work) {
      work.catch(() => {});
      await call('void clock.hurry(new Promise((resolve) => (globalThis.slowDown = resolve)))');
      return work.finally(() => call('slowDown()'));
    },
  };
}
