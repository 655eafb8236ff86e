// The web page has the view's style already, and the detector in its own script.
import { startThread } from '../../system/page/thread.js';

export const startDetector = (): Worker => startThread('detector');

export const STYLE_URL: string | undefined = undefined;
