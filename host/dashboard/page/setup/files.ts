// The two files that the page shares with the command: the config and the key.
import { CONFIG_FILE, MAX_CONFIG_BYTES, parseConfig } from '../../../files/config/config.js';
import { newKey, parseKey } from '../../../files/config/key-text.js';
import { decodeText, tooLarge } from '../../../system/decode.js';
import { download } from '../download.js';
import { checkAll } from './calling.js';
import { isEditable } from './editing.js';
import { lossesBetween } from './losses.js';
import { obeying } from './status.js';
import type { SetupStore } from './store.js';
import { NO_SETUP } from './stored-setup.js';
import { namesWith } from './words.js';

const KEY_FILE = 'fleet.key';

async function textIn(file: File): Promise<string> {
  if (file.size > MAX_CONFIG_BYTES) throw tooLarge(file.name, MAX_CONFIG_BYTES);
  return decodeText(new Uint8Array(await file.arrayBuffer()), file.name).text;
}

export function saveConfig(setup: SetupStore): void {
  if (isEditable(setup)) download(CONFIG_FILE, setup.stored.configText);
}

/** It asks first if the file lacks anything that the page has. */
export function openConfig(setup: SetupStore, file: File): Promise<void> {
  return setup.perform(`Reading ${file.name}…`, async () => {
    const configText = await textIn(file);
    const { robots } = parseConfig(configText, file.name);
    const losses = lossesBetween(setup.stored.configText, configText);
    if (setup.stored.draft !== undefined) losses.push('your unfinished edit of the JSON');
    const leftOut = setup.stored.leftOut?.filter((name) => robots.some((robot) => robot.name === name));
    const open = () =>
      setup.changeUndoably({ configText, draft: undefined, leftOut }, `Opened ${file.name}.`);
    if (losses.length === 0) return open();
    setup.tell(`${file.name} would drop or change ${losses.join('; ')}.`, 'caution', {
      'Open it anyway': open,
      'Keep what I have': () => {},
    });
  });
}

/** The key is made now if there is none. */
export function saveKey(setup: SetupStore): void {
  if (!setup.stored.key) setup.change({ key: newKey(), isKeySaved: false });
  download(KEY_FILE, `${setup.stored.key}\n`);
}

/** Boards that were locked to a page with no key are tried with the new one. */
export function confirmKeySaved(setup: SetupStore): Promise<void> {
  setup.change({ isKeySaved: true });
  const locked = setup.included.filter(({ address }) => setup.findings.get(address!)?.kind === 'locked');
  return setup.perform('Trying the key…', (context) => checkAll(setup, context, locked));
}

function adoptKey(setup: SetupStore, key: string, name: string): Promise<void> {
  const { key: old, isKeySaved } = setup.stored;
  setup.change({ key, isKeySaved: true });
  return setup.perform('Trying the key…', async (context) => {
    const flashed = setup.included.filter(({ address }) => setup.findings.get(address!)?.kind !== 'blank');
    await checkAll(setup, context, flashed);
    const locked = flashed.filter(({ address }) => setup.findings.get(address!)?.kind === 'locked');
    const isReplaced = old && isKeySaved && old !== key;
    const actions = isReplaced ? { Undo: () => adoptKey(setup, old, 'the earlier key') } : undefined;
    if (locked.length === 0) setup.tell(`This page now uses ${name}.`, 'good', actions);
    else setup.tell(`${namesWith(locked, 'does', 'do')} not obey ${name}.`, 'bad', actions);
  });
}

/** It asks first if that would replace a key that boards may hold. */
export async function openKey(setup: SetupStore, file: File): Promise<void> {
  let key: string | undefined;
  await setup.perform(
    `Reading ${file.name}…`,
    async () => void (key = parseKey(await textIn(file), file.name)),
  );
  if (!key) return;
  const adopt = () => adoptKey(setup, key!, file.name);
  if (!setup.stored.isKeySaved || setup.stored.key === key) return adopt();
  const own = obeying(setup);
  const who = own.length > 0 ? namesWith(own, 'obeys', 'obey') : 'Boards that were flashed from here obey';
  setup.tell(
    `${file.name} is another fleet’s key. ${who} the present key, and would be locked out.`,
    'caution',
    {
      'Replace the key': adopt,
      'Keep my key': () => {},
    },
  );
}

/** A file that is dropped on the screen is a key if it is called one. */
export const openDropped = (setup: SetupStore, file: File): Promise<void> =>
  (/\.key$/i.test(file.name) ? openKey : openConfig)(setup, file);

export function forget(setup: SetupStore): void {
  const text = `Forget the robots and the key in this browser? Flashed boards will need the saved ${KEY_FILE}.`;
  setup.tell(text, 'caution', {
    'Forget them'() {
      setup.findings.clear();
      setup.silent.clear();
      setup.replace(NO_SETUP);
      setup.tell('This browser has forgotten the fleet.', 'good');
    },
    'Keep them': () => {},
  });
}
