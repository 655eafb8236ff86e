import { z } from 'zod';
import { type Action, filesIn, serveLocally, type LocalServer } from '../system/local-server.js';
import { packagePath } from '../system/paths.js';
import type { Findings } from './findings.js';
import type { CameraSetup } from './setup.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8418;

/** Room for 64 robots with long names, each named in several problems. */
const MOST_FINDINGS_BYTES = 128 * 1024;

const findingsSchema: z.ZodType<Findings> = z.object({
  ids: z.array(z.number()),
  tracked: z.array(z.string()),
  sidesPx: z.array(z.number()),
  heights: z.array(
    z.object({ name: z.string(), statedMm: z.number(), seenMm: z.number(), isOff: z.boolean() }),
  ),
  lensHeightMm: z.number().optional(),
  problems: z.array(z.string()),
  framesPerSecond: z.number(),
  workMs: z.number(),
});

/** Serves the camera view by itself, for the commands that have no dashboard. It sends findings only if they are wanted. */
export function serveCameraPage(
  options: { feedUrl: string; setup: CameraSetup },
  onFindings?: (findings: Findings) => void,
): Promise<LocalServer> {
  const actions = new Map<string, Action>();
  // The feed's address lets a page steer the robots, so it is given only for the token.
  actions.set('/options', {
    maxBytes: 0,
    handle: () => ({ ...options, wantsFindings: onFindings !== undefined }),
  });
  if (onFindings) {
    const handle = (body: Buffer) => void onFindings(findingsSchema.parse(JSON.parse(String(body))));
    actions.set('/findings', { maxBytes: MOST_FINDINGS_BYTES, handle });
  }
  return serveLocally({
    port: USUAL_PORT,
    orAnyPort: true,
    files: new Map([
      ['/', packagePath('dist/camera/index.html')],
      ...filesIn(packagePath('dist/camera'), '/'),
    ]),
    actions,
    reachesFeed: true,
  });
}
