import { createInterface } from 'node:readline/promises';
import type { Command } from 'commander';
import { asBoardFailure } from '../../boards/flash/failure.js';
import { identify } from '../../boards/flash/identify.js';
import { BOARDS } from '../../files/config/boards.js';
import type { NewBoard } from '../../files/config/changes.js';
import { CONFIG_FILE, type FleetConfig } from '../../files/config/config.js';
import { addBoards, hasConfig } from '../../files/config/edit.js';
import { loadConfig } from '../../files/config/load.js';
import { openAdapter } from '../../radio/ble/radio.js';
import { seemsAt, type Sighting } from '../../radio/ble/sighting.js';
import { isBluetoothAddress } from '../../radio/link/keys.js';
import type { Radio } from '../../radio/radio.js';
import { realClock } from '../../system/clock.js';
import { HardwareError, InputError } from '../../system/errors.js';
import { counted } from '../../system/words.js';
import { columns } from '../columns.js';
import { type AdapterFlags, adapterFrom, adapterOption } from '../flags/adapter.js';
import { realNumber } from '../flags/parsers.js';
import { commandLine, optionWords, printable, printJson } from '../output.js';

interface ScanFlags extends AdapterFlags {
  readonly add?: boolean;
  readonly seconds: number;
  readonly config?: string;
  readonly json?: boolean;
}

const WHY_UNSEEN =
  'Check that each board has power (a new Puck.js has a tab under its battery) and that no other program is connected to it.';

/**
 * Where addresses are hidden, a board that may share its name is asked for its own. That address then stands in the
 * config, and ends in the digits that the board displays.
 */
async function withOwnAddress(radio: Radio, seen: Sighting): Promise<Sighting> {
  const { board, address, name } = seen;
  if (!board || BOARDS[board].advertisesDigits || isBluetoothAddress(address)) return seen;
  try {
    return { ...seen, address: (await identify({ radio, clock: realClock() }, address)).address ?? address };
  } catch (error) {
    const { message } = asBoardFailure(error, '');
    console.error(printable(`${name} at ${address} did not tell its own address: ${message}. Scan again.`));
    return { ...seen, board: undefined };
  }
}

async function listen(flags: ScanFlags): Promise<Sighting[]> {
  const { seconds } = flags;
  const radio = await openAdapter(adapterFrom(flags));
  try {
    console.error(`Listening for ${seconds} s...`);
    const sightings: Sighting[] = [];
    for (const seen of await radio.scan(seconds * 1000)) sightings.push(await withOwnAddress(radio, seen));
    return sightings;
  } finally {
    await radio.close();
  }
}

function digitsOf(ending: string): string {
  const digits = ending.toLowerCase().replace(/[:-]/g, '');
  if (/^[0-9a-f]{4,32}$/.test(digits)) return digits;
  throw new InputError(`"${ending}" is not the end of an address. Give 4 or more hex digits, such as 5c1e.`);
}

/** On macOS the address is the computer's own invention, and only the name ends as the real one does. */
function picked(sightings: readonly Sighting[], endings: readonly string[]): readonly Sighting[] {
  const ends = ({ address, name }: Sighting, digits: string) =>
    address.replaceAll(':', '').endsWith(digits) || name.endsWith(digits);
  const unseen = endings.find((digits) => !sightings.some((sighting) => ends(sighting, digits)));
  if (unseen) throw new HardwareError(`No board nearby has an address that ends in ${unseen}. ${WHY_UNSEEN}`);
  return sightings.filter(
    (sighting) => endings.length === 0 || endings.some((digits) => ends(sighting, digits)),
  );
}

const robotAt = (seen: Sighting, { robots = [] }: Partial<FleetConfig> = {}) =>
  robots.find(({ address }) => address === seen.address) ??
  robots.find(({ address }) => seemsAt(address, seen));

function show(sightings: readonly Sighting[], config?: FleetConfig): void {
  if (sightings.length === 0) return console.log(`No boards were found. ${WHY_UNSEEN}`);
  const rows = sightings.map(({ address, name, board, rssiDbm }) => [
    address,
    name,
    board ? BOARDS[board].title : 'unknown',
    `${rssiDbm} dBm`,
    robotAt({ address, name, rssiDbm }, config)?.name ??
      (board ? '(new)' : '(add it by hand if it is yours)'),
  ]);
  for (const line of columns([['address', 'name', 'board', 'signal', 'robot'], ...rows])) console.log(line);
  const unseen = config?.robots.filter(
    ({ address }) => address && !sightings.some((seen) => seemsAt(address, seen)),
  );
  if (unseen?.length) console.log(printable(`Not listed: ${unseen.map((robot) => robot.name).join(', ')}.`));
}

async function confirms(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  // Ctrl-C and Ctrl-D close the prompt, and mean no.
  const closed = new Promise<void>((resolve) => terminal.once('close', resolve));
  const answer = await Promise.race([closed, terminal.question(`${question} [Y/n] `).catch(() => {})]);
  terminal.close();
  if (answer === undefined) console.log();
  return answer !== undefined && /^(y(es)?)?$/i.test(answer.trim());
}

async function wantsAdded(count: number, path: string, { add, json }: ScanFlags): Promise<boolean> {
  if (count === 0 || add || json) return count > 0 && add === true;
  const deed = `${counted(count, 'new board')} to ${printable(path)}`;
  if (process.stdin.isTTY && process.stdout.isTTY) return confirms(`Add ${deed}?`);
  console.log(`Run the same command with --add to add ${deed}.`);
  return false;
}

async function scanCommand(endings: readonly string[], flags: ScanFlags): Promise<void> {
  const path = flags.config ?? CONFIG_FILE;
  const wanted = endings.map(digitsOf);
  const config = hasConfig(path) ? loadConfig(path) : undefined;
  const sightings = picked(await listen(flags), wanted);
  if (!flags.json) show(sightings, config);
  const fresh = sightings.filter(
    (seen): seen is Sighting & NewBoard => !!seen.board && !robotAt(seen, config),
  );
  const added = (await wantsAdded(fresh.length, path, flags)) ? addBoards(path, fresh) : [];
  if (flags.json) {
    const updated = added.length > 0 ? loadConfig(path) : config;
    const boards = sightings.map((seen) => ({ ...seen, robot: robotAt(seen, updated)?.name }));
    printJson({ outcome: 'scanned', boards, added });
  } else if (added.length > 0) {
    console.log(
      printable(
        `Added to ${path}: ${added.join(', ')}. Next: ${commandLine('flash', ...optionWords({ config: flags.config, adapter: flags.adapter }))}`,
      ),
    );
  }
}

export function register(program: Command): void {
  program
    .command('scan')
    .description('list the Espruino boards nearby, and add them to flash.config.json')
    .argument('[board...]', 'only these boards, each by the end of its address, such as 5c1e')
    .option('--add', 'add the new boards without asking')
    .option('--seconds <n>', 'how long to listen', realNumber(0.5, 300), 5)
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--json', 'print one JSON object')
    .action(scanCommand);
}
