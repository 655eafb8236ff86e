import type { SharedCause } from '../system/problem.js';

const FLASH = 'Quit the dashboard in its terminal, and flash the boards.';
const FLASH_HERE = 'Flash it again, under Boards.';

/** What a user of the page can do about each cause. The page has no flags to offer. */
export const PAGE_FIXES: Readonly<Record<SharedCause, string>> = {
  'bivalent-start': 'Move, add or remove one robot.',
  'two-robots': 'Add one.',
  'too-many-robots': 'Remove some.',
  'layout-too-wide': 'Bring them closer together. If the layout is a file, check its units.',
  'layout-too-small': "Check the layout's units: they are millimetres.",
  'rounding-merges': 'Save it as a file and open that, which scales it to the table.',
  'trace-as-layout': 'Open its file to replay it.',
  'not-a-trace': 'Play a run, and save its trace.',
  'needs-robogram': 'It was recorded with a robogram that is not loaded here.',
  'robogram-not-for-boards': 'Change the file and save it.',
  'no-compiler': 'Start the dashboard again from its terminal.',
  'no-script': 'Choose another demon.',
  'fairness-unused': 'Choose random or adversary.',
  'no-robots': 'Add some boards to it.',
  'no-address': 'Switch its board on, and add it.',
  'no-key': FLASH,
  'other-key': 'Use the fleet.key that it was flashed with.',
  'not-flashed': FLASH,
  'other-protocol': FLASH,
  'other-firmware': FLASH,
  'other-robogram': 'Quit the dashboard in its terminal, and flash the boards with this robogram.',
  'unnamed-robogram': 'The board may hold a robogram other than gatherR2. Flash it again.',
  'board-unreachable':
    'Check its battery, bring it closer and close any other program that is connected to it.',
  'board-silent': 'Check that the boards are on, flashed and in range.',
  'board-failed': 'Switch it off and on. If that does not help, flash it again.',
  'false-board':
    'Another device may be using its address. Switch off any board that is not part of this fleet.',
  'hidden-service': "Switch this computer's Bluetooth off and on, and flash the board again.",
  'no-hello': 'Switch the board off and on, and flash it again. If this repeats, update its Espruino.',
  'key-not-stored': 'Flash it again. If this repeats, unlock it as if its key were lost.',
  'storage-full':
    'Unlock it as if its key were lost, enter require("Storage").eraseAll() in the Espruino Web IDE, and flash again.',
  'old-espruino': 'The board’s page at espruino.com tells how. Then flash again.',
  'other-boot-files': 'To open that, unlock the board as if its key were lost, and use the Espruino Web IDE.',
  'no-start': 'Add "start": {"xMm", "yMm", "headingDeg"} to the config, or track the robots with a webcam.',
  'odometry-drift': 'Put the robots back on their starts, and press Start again.',
  'odometry-margin': 'Put the robots back on their starts, closer together, or track them with a webcam.',
  'tracker-jitter': 'Check that it runs, uses these names and holds still.',
  'keeps-halting': 'Check that the tracker is steady and sees the whole table, and calibrate the robots.',
  'simulated-contact': 'Start them with more room.',
  'simulated-radio': 'Start the dashboard with fewer radio faults.',
};

/** The web page has no terminal behind it, and flashes boards itself. */
export const WEB_FIXES: typeof PAGE_FIXES = {
  ...PAGE_FIXES,
  'no-compiler':
    'This page has no compiler. Install the command on a computer, and flash and run this fleet from there.',
  'not-flashed': FLASH_HERE,
  'other-protocol': FLASH_HERE,
  'other-firmware': FLASH_HERE,
  'other-key': 'Leave it out, under Boards.',
  'no-start': 'Drag it to a start, under Boards, or track the robots with a webcam.',
};
