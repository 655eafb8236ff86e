// The dashboard of `gatherbot ui`, with its files on disk and its page behind a server.
import { basename } from 'node:path';
import { DEFAULT_EXAMPLE, startProblem } from '../files/layout/index.js';
import { createTrace } from '../files/trace/write.js';
import { spaceOf } from '../fleet/description.js';
import { layoutFor } from '../fleet/room.js';
import type { DemonChoice } from './protocol.js';
import { rigFor, type Rigging } from './rigs.js';
import { startDashboard, type Dashboard } from './server.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8416;

export interface Launch extends Rigging {
  /** A file, an example or a generated layout. */
  readonly source?: string;
  readonly robots?: number;
  readonly fit?: boolean;
  readonly cellMm?: number;
  readonly demon?: DemonChoice;
  readonly seed?: number;
  readonly port?: number;
  /** If given, runs are recorded, and it is told the path of each. */
  onTrace?(path: string): void;
}

export async function launchDashboard(launch: Launch): Promise<Dashboard> {
  const { fleet, source, demon, seed = 1, robots, cellMm, fit, port, onTrace, hasCamera } = launch;
  const [isReal, space] = [fleet.kind === 'ble', spaceOf(fleet)] as const;
  const layout = await layoutFor(fleet, source, {
    robots,
    cellMm,
    fit,
    seed,
    robogram: launch.robogram?.name,
  });
  const hasOwnRobogram = launch.robogram !== undefined;
  // Missing hardware ends the command here. A layout that cannot start is for the page to explain.
  const isForPage = !isReal && layout && startProblem(layout.robots, space, hasOwnRobogram);
  const firstRigs = isForPage ? [] : [await rigFor(launch, layout, seed)];
  return startDashboard({
    fleet: fleet.kind,
    isReal,
    hasOwnRobogram,
    space,
    layout,
    source: basename(source ?? (robots === undefined ? DEFAULT_EXAMPLE : 'random')),
    demon,
    seed,
    port: port ?? USUAL_PORT,
    traces: onTrace && { create: () => createTrace(), onStarted: onTrace },
    hasCamera,
    orAnyPort: port === undefined,
    rig: async (layout, seed) => firstRigs.pop() ?? rigFor(launch, layout, seed),
  });
}
