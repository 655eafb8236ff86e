import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { InputError, messageOf } from '../../system/errors.js';
import { DRIVER_GLOBALS, onStandIns } from '../driver/stand-ins.js';
import { compileToEs5 } from './es5.js';
import { shownPath } from './problem.js';

const NEEDED = ['setup', 'set', 'stop'];
const SHAPE = 'export default { setup() {}, set(left, right) {}, stop() {} };';
const TRIAL_MS = 2000;

/** Time passes at each look at it, so that a wait with a limit ends. What a method throws is left to the board. */
const trialOf = (code: string) => `
  var nowS = 0, getTime = () => (nowS += 0.001), nothing = () => 0;
  var anything = new Proxy(nothing, { get: () => anything, apply: () => anything });
  var E = anything, NRF = anything, process = anything, require = anything;
  var setTimeout = nothing, setInterval = nothing, changeInterval = nothing;
  var clearTimeout = nothing, clearInterval = nothing;
  var driver = (function () { ${onStandIns(code)} })();
  lacking = ${JSON.stringify(NEEDED)}.filter((name) => typeof driver?.[name] !== 'function');
  if (driver?.travelMm !== undefined && typeof driver.travelMm !== 'function') lacking.push('travelMm');
  for (var name of ['setup', 'stop', 'set', 'travelMm']) {
    step = name + '()';
    try { driver[name](0.5, 0.5); } catch {}
  }`;

/** A driver that never returns would hang a board at every boot, before it could be flashed again. */
function tryOut(file: string, code: string): void {
  const seen = { step: 'The code outside its functions', lacking: [] as string[] };
  try {
    runInNewContext(trialOf(code), seen, { timeout: TRIAL_MS });
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
      throw new InputError(
        `${file} threw as it was loaded: ${messageOf(error)}. Move that code into setup().`,
      );
    }
    throw new InputError(
      `${file}: ${seen.step} never ended on stand-ins for the hardware, which read as zeros. ` +
        'It would hang a board whose hardware is switched off. Give every wait a limit, and throw when that is reached.',
    );
  }
  if (seen.lacking.length === 0) return;
  throw new InputError(`The default export of ${file} has no function ${seen.lacking[0]}. Write: ${SHAPE}`);
}

/** Compiles a user's motor driver to the body of a function that returns it. What cannot run is an InputError. */
export async function compileDriver(path: string): Promise<string> {
  const file = shownPath(resolve(path));
  if (!existsSync(path)) {
    throw new InputError(
      `There is no driver at ${file}. A config names its driver from the config's own folder.`,
    );
  }
  const script = await compileToEs5({ entry: path, global: 'gatherbotDriver', globals: DRIVER_GLOBALS });
  const code = `${script}return gatherbotDriver`;
  tryOut(file, code);
  return code;
}
