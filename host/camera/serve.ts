import { filesIn, serveLocally, type LocalServer } from '../system/local-server.js';
import { packagePath } from '../system/paths.js';
import type { CameraSetup } from './setup.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8418;

/** Serves the camera view by itself, for the commands that have no dashboard. */
export function serveCameraPage(options: { feedUrl: string; setup: CameraSetup }): Promise<LocalServer> {
  return serveLocally({
    port: USUAL_PORT,
    orAnyPort: true,
    files: new Map([
      ['/', packagePath('dist/camera/index.html')],
      ...filesIn(packagePath('dist/camera'), '/'),
    ]),
    // The feed's address lets a page steer the robots, so it is given only for the token.
    actions: new Map([['/options', { maxBytes: 0, handle: () => options }]]),
    reachesFeed: true,
  });
}
