// From a connection to the end of the handshake, in which the board works out two HMACs.
import { openSession } from '../../host/radio/link/session.js';
import { flashedRig } from '../../test/support/chip-rig.js';

const GOAL_MS = 1500;

async function admissionMs({ radio, clock, key, entropy }) {
  const connection = await radio.connect('0');
  const startMs = clock.nowMs();
  await openSession(connection, { clock, key, entropy });
  const ms = clock.nowMs() - startMs;
  await connection.close();
  return ms;
}

/** `image` is a kind of board or a file. */
export async function benchAdmission(image) {
  const rig = await flashedRig(image);
  const bootMs = rig.clock.nowMs();
  const first = await rig.clock.drive(admissionMs(rig));
  const second = await rig.clock.drive(admissionMs(rig));
  await rig.close();
  console.log(
    `\n${image}: ready ${bootMs.toFixed(0)} ms after power. A host is admitted in ${first.toFixed(0)} ms then, ` +
      `and in ${second.toFixed(0)} ms if it connects again at once (goal ${GOAL_MS}).`,
  );
  return Math.max(first, second) <= GOAL_MS;
}
