// Puts the cause of a `dropped` event into plain words, with a next step. It goes by the cause's text, which is all
// that a trace holds, so it serves old traces too.

export interface DropExplanation {
  /** A clause about the robot, with no full stop. */
  readonly cause: string;
  /** Whole sentences. */
  readonly nextStep: string;
}

interface Explanation {
  readonly pattern: RegExp;
  /** In place of the recorded cause, if that is not plain. */
  readonly cause?: string;
  readonly nextStep: string;
  /** Whether a simulated radio's faults can bring it about. */
  readonly isOfRadio?: boolean;
}

const POWER_SUPPLY =
  "Check its power supply: change the board's battery, and give the motors a supply of their own.";

/** The first that matches counts. */
const EXPLANATIONS: readonly Explanation[] = [
  {
    pattern: /^it does not answer \(.*(Bluetooth|macOS)/,
    cause: "this computer's Bluetooth has stopped working",
    nextStep: "Switch this computer's Bluetooth off and on, or plug its adapter in again.",
  },
  {
    pattern: /no free link/,
    cause: 'this computer cannot talk to so many robots at once',
    nextStep: 'Disconnect other wireless devices from it, or lower "maxLinks" in the config.',
  },
  {
    pattern: /not been chosen since|no longer in range|browser has forgotten/,
    cause: 'the browser has lost track of it',
    nextStep: 'Check that it is switched on, press Connect, and choose it again.',
  },
  {
    pattern: /another fleet key|cannot prove that it holds|says that it is the board at/,
    cause: 'the board that answers in its place is not one of this fleet',
    nextStep: 'Check that it is the right board, and flash it again from this computer.',
  },
  {
    pattern:
      /no gatherbot firmware|speaks protocol|replies are malformed|console is locked|not offer|offers none/,
    cause: 'it is not running the program that it was flashed with',
    nextStep: 'Switch it off and on. If that does not help, flash it again.',
    isOfRadio: true,
  },
  {
    pattern: /^it does not answer|^it has not answered/,
    cause: 'it does not answer',
    nextStep: 'Check that it is switched on, has a good battery and is near this computer.',
    isOfRadio: true,
  },
  {
    pattern: /^it fell silent on the move/,
    cause: 'it stopped answering while it drove',
    nextStep: 'Check its battery and its wires, and bring this computer nearer.',
    isOfRadio: true,
  },
  {
    pattern: /^its link keeps failing/,
    cause: 'this computer keeps losing touch with it',
    nextStep: 'Bring this computer nearer. If the robot restarts on its way, check its power supply.',
    isOfRadio: true,
  },
  {
    pattern: /^it keeps rebooting/,
    cause: 'it keeps restarting',
    nextStep: "Check its power supply: change the board's battery, and let nothing else draw on it.",
    isOfRadio: true,
  },
  {
    pattern: /^it rebooted on the move/,
    cause: 'it restarted while it drove, and with no tracker nobody knows where it stopped',
    nextStep: `${POWER_SUPPLY} Then put it back on its start.`,
    isOfRadio: true,
  },
  { pattern: /^its button was pressed/, nextStep: 'Start the fleet again to bring it back.' },
  {
    pattern: /^its driver, (maqueen|cutebot),/,
    cause: "its kit's motor board does not answer",
    nextStep: 'Switch the kit on, check its batteries, and push the micro:bit fully into its slot.',
  },
  {
    pattern: /^its driver, /,
    nextStep: 'Check that its motor board is switched on and wired as the driver expects.',
  },
  {
    pattern: /^its drive failed/,
    cause: 'its program failed while it drove',
    nextStep: 'Switch it off and on. If that does not help, flash it again.',
  },
  {
    pattern: /^stalled \d+ times in a row$/,
    cause: 'it does not move when it is told to',
    nextStep: "Check that nothing holds it, and that its motors' battery is charged and switched on.",
  },
  {
    pattern: /^walled in \d+ times/,
    cause: 'it has no room to drive, or no way past the other robots',
    nextStep: 'Move it clear of the others and of the edge, and take dropped robots off the table.',
  },
  {
    pattern: /^strayed \d+ times/,
    cause: 'it keeps leaving its route',
    nextStep: 'Check that its wheels turn freely and that its marker is fixed, and calibrate it again.',
  },
  {
    pattern: /^the tracker has not seen it|^it was covered/,
    nextStep: 'Check that it is on the table, with its marker flat, uncovered and in view.',
  },
  { pattern: /^removed by the user/, nextStep: 'Add a robot to take its place.' },
];

const FOR_ANY_OTHER = 'Switch it off and on, check its battery, and start the fleet again.';
const IN_A_SIMULATION = 'In a simulation, such as this one, set fewer faults.';

/** `fleet` is the header's. A cause that is not listed here may give its own next step, after its first sentence. */
export function explainDrop(recorded: string, fleet?: string): DropExplanation {
  const known = EXPLANATIONS.find(({ pattern }) => pattern.test(recorded));
  if (!known) {
    const [, cause, nextStep = FOR_ANY_OTHER] = /^(.*?)\.?(?:(?<=\.) ([A-Z].*))?$/s.exec(recorded)!;
    return { cause, nextStep: nextStep.replace(/\.?$/, '.') };
  }
  const isSimulated = known.isOfRadio && ['virtual', 'chip', 'espruino'].includes(fleet ?? '');
  return {
    cause: known.cause ?? recorded.replace(/\.$/, ''),
    nextStep: isSimulated ? `${known.nextStep} ${IN_A_SIMULATION}` : known.nextStep,
  };
}

/** Whether a robot that was dropped for this only went quiet, and so is worth calling again. */
export const isSilence = (recorded: string): boolean =>
  /^it does not answer|^it fell silent on the move/.test(recorded);
