import { HardwareError } from '../../system/errors.js';
import { bluetoothSystem } from './system.js';

export type AdapterProblem =
  'no-library' | 'no-binary' | 'no-service' | 'no-adapter' | 'off' | 'denied' | 'unanswered' | 'silent';

const CAUSES: Record<AdapterProblem, string> = {
  'no-library': 'The Bluetooth library is not installed, or does not load on this system',
  'no-binary': 'The Bluetooth library has no binary for this kind of computer',
  'no-service': 'No Bluetooth adapter is available: the Bluetooth service is not running',
  'no-adapter': 'No Bluetooth Low Energy adapter was found',
  off: 'The Bluetooth adapter is switched off',
  denied: 'This user has no permission to use the Bluetooth adapter',
  unanswered: 'macOS has not said whether this terminal may use Bluetooth',
  silent: 'The Bluetooth adapter does not respond',
};

const REINSTALL = 'Install gatherbot again with its optional packages: npm install --include=optional.';
const COMPILE =
  'Installing it again helps only once it can be compiled: install Python and a C++ compiler first, then run npm install --include=optional.';
const DONGLE = 'plug in a USB adapter for Bluetooth 4.0 or later';

type Fixes = Partial<Record<AdapterProblem, string>> & { otherwise: string };

const LINUX: Fixes = {
  'no-library': REINSTALL,
  'no-binary': COMPILE,
  'no-service': `On Linux, install BlueZ (sudo apt install bluez) and start it (sudo systemctl start bluetooth). If the computer has no adapter, ${DONGLE}.`,
  'no-adapter': `On Linux, ${DONGLE}, and check that "bluetoothctl list" shows it.`,
  off: 'On Linux, run "rfkill unblock bluetooth" and "bluetoothctl power on".',
  denied:
    'On Linux, join the bluetooth group (sudo usermod -aG bluetooth $USER) and log in again. With NOBLE_BINDINGS=hci, node needs cap_net_raw.',
  otherwise:
    'On Linux, restart the service (sudo systemctl restart bluetooth), or plug the adapter in again.',
};

const MACOS: Fixes = {
  'no-library': REINSTALL,
  'no-binary': COMPILE,
  off: 'On macOS, turn it on in System Settings > Bluetooth.',
  denied:
    'On macOS, allow your terminal in System Settings > Privacy & Security > Bluetooth, then restart it.',
  otherwise:
    'On macOS, check that System Settings > Bluetooth is on, and that Privacy & Security > Bluetooth allows your terminal.',
};

const WINDOWS: Fixes = {
  'no-library': REINSTALL,
  'no-binary':
    'On Windows on ARM, replace Node.js with its x64 build from nodejs.org, which Windows 11 runs too, and install gatherbot with that. Or use the web page in Edge or Chrome, which needs no library.',
  off: 'On Windows, turn it on in Settings > Bluetooth & devices.',
  denied: 'On Windows, let apps control radios in Settings > Privacy & security > Radios.',
  otherwise: `On Windows 10 or later, look for the adapter in Device Manager and turn it on in Settings > Bluetooth & devices, or ${DONGLE}.`,
};

/** Why the adapter cannot be used, and what to do about it on this system. */
export class AdapterError extends HardwareError {
  readonly finding: string;
  readonly fix: string;

  constructor(
    readonly problem: AdapterProblem,
    detail?: string,
    platform = bluetoothSystem(),
  ) {
    const fixes = platform === 'darwin' ? MACOS : platform === 'win32' ? WINDOWS : LINUX;
    const finding = `${CAUSES[problem]}${detail ? ` (${detail.split('\n')[0]})` : ''}.`;
    const fix = fixes[problem] ?? fixes.otherwise;
    super(`${finding}\n${fix}`);
    this.finding = finding;
    this.fix = fix;
  }
}
