// What `scan --add` does, through the browser's chooser.
import type { RadioContext } from '../../../boards/flash/connection.js';
import { asBoardFailure } from '../../../boards/flash/failure.js';
import { identify, type Introduction } from '../../../boards/flash/identify.js';
import { BOARD_TITLES, boardAdvertising, type BoardKind, BOARDS } from '../../../files/config/boards.js';
import {
  buildsIn,
  descriptionOf,
  fleetBuildIn,
  standardBuild,
  withRobotBuild,
} from '../../../files/config/builds.js';
import { withBoard } from '../../../files/config/changes.js';
import { CONFIG_FILE, parseConfig, type RobotConfig } from '../../../files/config/config.js';
import { withValue } from '../../../files/config/splice.js';
import { isBluetoothAddress } from '../../../radio/link/keys.js';
import { GatherbotError, InputError } from '../../../system/errors.js';
import { callQuietly, check } from './calling.js';
import { isEditable } from './editing.js';
import { examine, withFix } from './examine.js';
import type { SetupStore } from './store.js';
import { digitsOf } from './words.js';

/** A board that the user has chosen. `title` is the name that it advertises, and `id` the browser's for it. */
interface Chosen extends Introduction {
  readonly id: string;
  readonly title: string;
}

/** For new robots: short enough for a disc on the screen, and easy to call across a room. */
const NAMES = 'Ada Bo Cy Dee Eli Fay Gus Hal Ida Jo Kit Lu Max Ned Ola Pia'.split(' ');

const isFromMac = ({ address }: RobotConfig) => address !== undefined && !isBluetoothAddress(address);

/** The robot whose board it is. `meant` counts only where the config cannot tell. */
function ownerOf(setup: SetupStore, { address, title, isFlashed }: Chosen, meant?: RobotConfig) {
  const { robots } = setup.config;
  const { aliases } = setup.stored;
  // Protocol 1 tells no address, but the end of it follows a board's name.
  const isItsOwn = (known = '') =>
    address ? [address, aliases?.[address]].includes(known) : known && title.endsWith(` ${digitsOf(known)}`);
  const owner = robots.find((robot) => isItsOwn(robot.address));
  if (owner) return owner;
  if (meant && isFromMac(meant)) {
    if (address) setup.change({ aliases: { ...aliases, [address]: meant.address! } });
    return meant;
  }
  if (meant?.address) {
    throw new InputError(
      `That is not the board of ${meant.name}, whose address ends in ${digitsOf(meant.address)}. Choose that one, or add this as a new board.`,
    );
  }
  if (isFlashed && !meant && robots.some((robot) => isFromMac(robot) && !setup.radio.knows(robot.address!))) {
    throw new InputError(
      'This config has addresses that only macOS knows. Press Connect beside the robot that this board is.',
    );
  }
  return undefined;
}

/** The config's text with a new board, which is built like the other robots, as far as its kind allows. */
function textWith(text: string, found: { address: string; board: BoardKind }, meant?: RobotConfig) {
  const added = withBoard(text, CONFIG_FILE, found, meant?.name);
  const { robots } = parseConfig(text);
  const before = buildsIn(text);
  const index = [...robots, added].findIndex(({ name }) => name === added.name);
  const like = before[index]?.build ?? fleetBuildIn(text) ?? buildsIn(added.text)[index].build;
  const { title, board: onlyBoard = found.board } = descriptionOf(like.drive) ?? {};
  if (onlyBoard !== found.board)
    throw new InputError(
      `A ${title} takes a ${BOARDS[onlyBoard].title}, and that board is a ${BOARDS[found.board].title}.`,
    );
  const build = like.board === found.board ? like : standardBuild(like.drive, found.board);
  const built = withRobotBuild(added.text, index, build);
  const isFree = (name: string) => robots.every((robot) => robot.name.toLowerCase() !== name.toLowerCase());
  const name = index < robots.length ? undefined : NAMES.find(isFree);
  return { index, text: name ? withValue(built, ['robots', index, 'name'], name) : built };
}

async function addNew(setup: SetupStore, context: RadioContext, chosen: Chosen, meant?: RobotConfig) {
  const { address, title, isFlashed } = chosen;
  const { key, configText } = setup.stored;
  if (!address)
    throw new InputError(
      `An early gatherbot flashed ${title}. Open the ${CONFIG_FILE} that lists it, and its key.`,
    );
  const board = chosen.board ?? boardAdvertising(title);
  if (!board) throw new InputError(`${title} is no ${BOARD_TITLES}. Choose one of those.`);
  const { text, index } = textWith(configText, { address, board }, meant);
  const robot = parseConfig(text).robots[index]; // A 65th board, say, is refused before anything is kept.
  setup.radio.assign(chosen.id, address);
  const finding = isFlashed ? await examine(context, robot, key) : ({ kind: 'blank' } as const);
  if (!finding)
    throw new GatherbotError(`${title} has stopped answering. Switch it off and on, and add it again.`);
  if (finding.kind === 'locked' && key && !robot.wheels?.driver) {
    const hasOwn = setup.config.robots.some((other) => other.address);
    throw new InputError(
      `${title} is locked with another fleet’s key, so it was not added. ` +
        (hasOwn
          ? 'If it is yours, unlock it and add it again. '
          : 'Open that fleet.key, or unlock the board. ') +
        BOARDS[board].howToUnlock,
    );
  }
  setup.findings.set(address, finding);
  setup.silent.delete(address);
  setup.change({ configText: text });
  setup.tell(meant ? `${robot.name} has its board.` : `Added ${title} as ${robot.name}.`, 'good');
}

async function connectKnown(setup: SetupStore, context: RadioContext, chosen: Chosen, robot: RobotConfig) {
  const address = robot.address!;
  setup.radio.assign(chosen.id, address);
  setup.silent.delete(address);
  if (setup.isRunning) return;
  // It has just answered, so it counts as connected even if the check is cut short.
  setup.findings.set(address, chosen.isFlashed ? { kind: 'locked' } : { kind: 'blank' });
  if (chosen.isFlashed && !setup.isLeftOut(robot)) await check(setup, context, robot);
}

/** Has the user choose a board, and gives it to the robot that it belongs to, to the one `meant`, or to a new one. */
export async function chooseBoard(setup: SetupStore, meant?: RobotConfig): Promise<void> {
  if (!isEditable(setup)) return;
  const prompt = `Choose ${meant ? `the board of ${meant.name}` : 'a board'} in the browser’s list.`;
  await setup.perform(prompt, async (context) => {
    const device = await setup.radio.choose();
    if (!device) return;
    const { id } = device;
    const title = device.name || 'That device';
    setup.showProgress(`Asking ${title} who it is…`);
    // To ask a board of the run would end its link.
    const introduction =
      setup.isRunning && device.address
        ? { address: device.address, isFlashed: true }
        : await identify(context, id).catch((error: unknown) => {
            const { message, fix } = asBoardFailure(error, 'Switch it off and on, and choose it again.');
            throw new GatherbotError(withFix({ finding: `${title}: ${message}.`, fix }));
          });
    const chosen = { ...introduction, id, title };
    const owner = ownerOf(setup, chosen, meant);
    if (!owner) return addNew(setup, context, chosen, meant);
    await connectKnown(setup, context, chosen, owner);
    if (!meant || owner === meant) setup.tell(`${owner.name} is connected.`, 'good');
    else setup.tell(`That board belongs to ${owner.name}, so ${meant.name} still needs its own.`, 'caution');
  });
  // While its list was open the browser has listened for all boards, so it may know others again.
  const forgotten = setup.included.filter(({ address }) => setup.radio.hasForgotten(address!));
  void callQuietly(setup, forgotten);
}
