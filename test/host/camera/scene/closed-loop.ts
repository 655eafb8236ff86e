import { serveCameraPage } from '../../../../host/camera/serve.js';
import { randomDemon } from '../../../../host/model/demons/simple.js';
import { Execution } from '../../../../host/model/execution.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { browserCamera } from './browser-camera.js';
import { cornerCards, fleetCards, randomPoses } from './cards.js';
import { randomRig } from './rig.js';
import { webcam } from './webcam.js';
import { fleetOfFlags } from '../../../support/fleet.js';

/** From a frame's capture to its poses' arrival. */
const LATENCY_MS = 100;

/**
 * Gathers simulated robots that the host sees only through the camera page. Simulated time stands still while a
 * frame is drawn and read, and both ends' Unix clocks follow it, so the machine's speed does not matter.
 * `extras(poses, timeMs)` may add cards, such as a hand.
 */
export async function closedLoop(
  page,
  { setup, seed, size = [1280, 720], frameMs = 100, demon = randomDemon(seed), extras },
) {
  const clock = new VirtualClock();
  const robots = randomPoses(seed, setup, 30).map(([x, y]) => [Math.round(x), Math.round(y)]);
  const layout = { robots, names: setup.robots.map(({ name }) => name), cellMm: 1, notes: [] };
  const options = { tracker: 'feed', trackerPort: 0, table: setup.tableMm, mismatch: 0.03, clock, seed };
  const fleet = await fleetOfFlags({ ...options, bodies: true, layout });
  const server = await serveCameraPage({ feedUrl: fleet.trackerUrl, setup });
  const film = webcam(randomRig(seed, setup, { size }), cornerCards(setup));
  const [realNow, startUnixMs] = [Date.now, Date.now()];
  try {
    const camera = await browserCamera(page, size);
    await page.goto(server.url);
    await page.getByRole('button', { name: 'Start camera' }).click();

    Date.now = () => startUnixMs + clock.nowMs();
    const filming = new Promise((_, reject) => {
      const capture = () => {
        const [poses, unixMs] = [fleet.world.poses(), Date.now()];
        const frame = film([...fleetCards(setup, poses), ...(extras?.(poses, clock.nowMs()) ?? [])]);
        clock.after(LATENCY_MS, () => clock.hold(camera.show(frame, unixMs).catch(reject)));
        clock.after(frameMs, capture);
      };
      capture();
    });
    const events = [];
    const execution = new Execution({ fleet, demon, seed, onEvent: (event) => events.push(event) });
    const { outcome } = await Promise.race([execution.run(), filming]);
    return { outcome, events, timeMs: clock.nowMs(), poses: fleet.world.poses(), ...fleet.world.verdict() };
  } finally {
    await Promise.all([fleet.close(), server.close()]);
    Date.now = realNow;
  }
}
