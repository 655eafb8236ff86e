import type { RadioContext } from '../../../boards/flash/connection.js';
import { FLASH_AGAIN, flashBoard } from '../../../boards/flash/flash.js';
import type { RobotConfig } from '../../../files/config/config.js';
import { callRoll, check } from './calling.js';
import { isEditable } from './editing.js';
import { causeOf, imageFor, withFix } from './examine.js';
import { isReady } from './status.js';
import type { SetupStore } from './store.js';
import { namesWith } from './words.js';

/** Brings one board up to date, within a task. `count` follows its name, such as " (2 of 8)". */
export async function flashOne(setup: SetupStore, context: RadioContext, robot: RobotConfig, count = '') {
  const { findings, activities } = setup;
  const [key, address] = [setup.stored.key!, robot.address!];
  const show = (doing: string, share: number) => {
    activities.set(address, `${doing}…`);
    setup.showProgress(`${doing} ${robot.name}${count}. Keep this page in sight.`, share);
  };
  show('Flashing', 0);
  const result = await flashBoard(
    context,
    { ...robot, address, image: imageFor(robot, key)! },
    (sent, total) => {
      // That is how things stand, should the user cancel.
      findings.set(address, { kind: 'not flashed', text: FLASH_AGAIN });
      show(sent < total ? 'Flashing' : 'Restarting', total > 0 ? sent / total : 1);
    },
  );
  activities.delete(address);
  if (setup.task!.isCancelled) return;
  if (!('error' in result)) await check(setup, context, robot);
  else if (result.outcome === 'unreachable') setup.silent.add(address);
  else if (causeOf(result.fix) === 'other-key') findings.set(address, { kind: 'locked', key });
  else {
    const finding = `${result.error[0].toUpperCase()}${result.error.slice(1)}.`;
    findings.set(address, { kind: 'not flashed', text: withFix({ finding, fix: result.fix }) });
  }
}

export async function flash(setup: SetupStore, robots: readonly RobotConfig[]): Promise<void> {
  if (!isEditable(setup)) return;
  if (!setup.stored.isKeySaved) {
    const text = 'Save the key first: flashed boards obey nobody without it.';
    return setup.tell(text, 'caution', { 'Go to the key': () => setup.goTo('key') });
  }
  await setup.perform('Flashing…', async (context) => {
    const absent = await callRoll(setup, context, robots, (text) => setup.showProgress(text));
    const present = robots.filter((robot) => !absent.includes(robot));
    for (const [i, robot] of present.entries()) {
      const count = present.length > 1 ? ` (${i + 1} of ${present.length})` : '';
      if (!setup.isLeftOut(robot)) await flashOne(setup, context, robot, count);
    }
    const wanted = robots.filter((robot) => !setup.isLeftOut(robot));
    const unready = wanted.filter((robot) => !isReady(setup, robot));
    if (unready.length > 0)
      setup.tell(`${namesWith(unready, 'is', 'are')} not ready. The list says why.`, 'bad');
    else if (wanted.length > 0) setup.tell(`${namesWith(wanted, 'is', 'are')} flashed and ready.`, 'good');
  });
}
