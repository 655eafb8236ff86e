import type { Cause } from '../system/problem.js';

const A_LOST_KEY = 'follow "A lost key" in docs/reference/security.md.';

/** What a user at a terminal can do about each cause. */
export const COMMAND_FIXES: Readonly<Record<Cause, string>> = {
  'bivalent-start':
    'Move, add or remove one robot, or try it anyway with --robogram. To see such a demon, run `gatherbot impossibility`.',
  'two-robots': 'Add one, or run another algorithm, such as --robogram midpoint.',
  'too-many-robots': 'Remove some, or use --fleet ideal, which takes 10,000.',
  'layout-too-wide':
    "Check the layout's units, use larger cells (--cell-mm), or scale it to the table (--fit).",
  'layout-too-small': "Check the layout's units, or scale it to the table (--fit).",
  'rounding-merges': 'Add --fit to scale it to the table.',
  'trace-as-layout': 'Open it with `gatherbot replay`.',
  'not-a-trace': 'Record one with `gatherbot run`.',
  'needs-robogram': 'Pass its robogram with --robogram.',
  'robogram-not-for-boards': 'With no boards, as in --fleet ideal, any JavaScript runs.',
  'no-robots': 'Run gatherbot scan --add.',
  'no-address': 'Switch its board on and run gatherbot scan --add.',
  'no-key':
    'Run gatherbot flash, which makes one. If another computer flashed these boards, copy its .gatherbot folder here.',
  'other-key': `Copy the .gatherbot folder from the computer that flashed it, or ${A_LOST_KEY}`,
  'not-flashed': 'Run gatherbot flash.',
  'other-protocol': 'Run gatherbot flash again.',
  'other-firmware': 'Run gatherbot flash, or name its robogram with --robogram.',
  'other-robogram': 'Run gatherbot flash with the same --robogram.',
  'unnamed-robogram': 'If the board was flashed with your own robogram, name it with --robogram.',
  'board-unreachable':
    'Check its battery, bring it closer and close any other program that is connected to it. If it never appears in gatherbot scan, check its address.',
  'board-silent': 'Check that the boards are on, flashed and in range; gatherbot doctor tests each.',
  'board-failed': 'Switch it off and on. If that does not help, run gatherbot flash.',
  'false-board':
    'Another device may be using its address. Switch the robot off: if gatherbot scan still lists it, see "A false board" in docs/reference/security.md.',
  'hidden-service': `Switch this computer's Bluetooth off and on, so that it forgets the services that it remembers, then run gatherbot flash. If another program locked the board, ${A_LOST_KEY}`,
  'no-hello':
    'Switch the board off and on, and flash it again. If this repeats, see "Trouble" in docs/guides/first-boards.md.',
  'key-not-stored': `Flash it again. If this repeats, ${A_LOST_KEY}`,
  'storage-full':
    'Delete the files of other programs from it, as "Trouble" in docs/guides/first-boards.md tells, and flash again.',
  'old-espruino': '"Updating Espruino" in docs/guides/first-boards.md tells how. Then flash again.',
  'other-boot-files': '"Other programs" in docs/guides/first-boards.md tells how to open that.',
  'no-start': 'Add "start": {"xMm", "yMm", "headingDeg"}, or use --tracker camera or feed.',
  'start-unknown': 'Then pass --standing starts.',
  'odometry-drift': 'Put the robots back on their starts, or use --tracker.',
  'odometry-margin':
    'Put the robots back on their starts, closer together, or use a tracker (--tracker). If they are calibrated and set down better than usual, say so with --odometry-error and --placement-error.',
  'tracker-jitter': 'Check that it runs and uses these names. If its poses jitter, raise --tracker-noise.',
  'keeps-halting':
    'Check that the tracker is steady and sees the whole table, raise --tracker-noise if it jitters, and run gatherbot calibrate.',
  'simulated-contact':
    'Start them with more room, lower the simulated faults, or raise --odometry-error, --placement-error or --tracker-noise.',
  'simulated-radio': 'Lower --loss, --disconnect or --reboot.',
  'file-exists': 'Choose another name, or pass --force to replace it.',
  'no-config': 'Run gatherbot scan --add to make it, or name it with --config.',
  'few-boards': 'Add boards with gatherbot scan --add.',
  'check-again': 'Then run gatherbot doctor again.',
  'camera-check-again': 'Run gatherbot doctor --tracker camera again.',
  'move-not-agreed': 'Answer y, or pass --yes. A run also measures it as it starts.',
  'not-turning':
    'Check that its motors have power and that it wears its own marker, then run gatherbot calibrate for it.',
  'other-dictionary': 'Pass that name to --dictionary.',
  'port-taken': 'Choose another with --port.',
  'tracker-port-taken': 'Choose another with --tracker-port.',
  'adapter-not-choosable': 'Leave out --adapter: this system picks its own.',
  'adapter-name': 'Give --adapter a name such as hci1.',
  'no-desktop-espruino':
    "Set ESPRUINO_BIN to Espruino's desktop build (see docs/reference/fleets.md), or use --fleet virtual.",
  'no-image': '--fleet chip needs --image FILE.',
  'other-image': 'Repeat --image, once for each kind of board.',
  'config-as-layout': 'To simulate its boards, drives, sizes and table too, name it with --config.',
  'robots-given': 'Drop --robots.',
  'no-motors': 'Drop the flags for robots with bodies, such as --tracker, or give the robots a "drive".',
  'mishap-unnoticed': 'Drop --tracker, or this --mishap.',
  'from-unused': 'Drop --from, which is for simulated robots.',
  'fairness-unused': 'Drop --fairness, or use random or adversary.',
  'script-unused': 'Drop --script or --demon.',
  'no-compiler': 'Run gatherbot flash, which compiles it.',
  'no-script': 'Add --script FILE.',
  polygons: 'Drop --polygons, or change the number of robots or the model.',
  'check-two-robots': 'Use more, or check your own --robogram.',
  'short-sight': 'Raise --visibility.',
  'random-robogram': 'Watch it with gatherbot run --fleet ideal.',
};
