import * as z from 'zod';
import { InputError } from '../system/errors.js';
import type { Action } from '../system/local-server.js';
import type { Session } from './session.js';

/** More than a browser's local storage holds. */
const MAX_BYTES = 16 * 2 ** 20;
const LAYOUT_TEXTS = z.array(z.tuple([z.string(), z.string().nullable()]));

function layoutsIn(body: Uint8Array) {
  try {
    return LAYOUT_TEXTS.parse(JSON.parse(new TextDecoder().decode(body)));
  } catch {
    throw new InputError('That is not a list of layouts.');
  }
}

/** How a page hands its stored layouts to the session. They are too long for a command. */
export function layoutActions(session: Session): [string, Action][] {
  const handle: Action['handle'] = async (body, query) => {
    session.history.restore(layoutsIn(body), query.has('isNewer'));
    session.publish();
    return true;
  };
  return [['/layouts', { maxBytes: MAX_BYTES, handle }]];
}
