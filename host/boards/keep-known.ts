import { failedWith } from '../radio/link/error.js';
import type { RobotLink } from '../radio/link/link.js';
import { sleep } from '../system/clock.js';
import type { BoardFleet } from './board-fleet.js';

/** False once the link is closed. Any other failure is the run's to find. */
const visit = (link: RobotLink): Promise<boolean> =>
  link.hold().then(
    (release) => (release(), true),
    (error: unknown) => !failedWith(error, 'closed'),
  );

/**
 * Connects for a moment to each robot that has given up its link to another, for a radio that would forget it. It ends
 * when the fleet has closed. Dropped robots are left alone, since the fleet calls those itself.
 */
export async function keepKnown(fleet: BoardFleet, everyMs: number): Promise<void> {
  for (;;) {
    await sleep(fleet.clock, everyMs);
    const links = fleet.links.filter((_, robot) => !fleet.isDropped(robot));
    if (links.length === 0) return;
    for (const link of links.filter(({ connected, connecting }) => !connected && !connecting))
      if (!(await visit(link))) return;
  }
}
