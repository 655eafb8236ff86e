import { url as debuggerUrl } from 'node:inspector';
import { createContext, Script } from 'node:vm';

const context = createContext();
const call = new Script('work()');

/** Runs `work`, and cuts it off after `limitMs`, even in an endless loop. False if it was cut off. */
export function finishesWithin(limitMs: number, work: () => void): boolean {
  context.work = work;
  try {
    // Under a debugger, waiting at a breakpoint is no endless loop.
    call.runInContext(context, { timeout: debuggerUrl() ? undefined : limitMs, displayErrors: false });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  }
}
