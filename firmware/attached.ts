// The board's one drive, and the reasons to stop it that come from outside it.
import { BY_BUTTON, BY_EXCEPTION, type Drive } from './drive-port.js';

export let drive: Drive;

export function attach(created: Drive): void {
  drive = created;
  setWatch(() => drive.stop(BY_BUTTON), BTN1, { repeat: true, edge: 'rising', debounce: 0 });
  process.on('uncaughtException', (error) => {
    drive.stop(BY_EXCEPTION);
    print(error);
  });
  // Running out of memory throws nothing.
  E.on('errorFlag', (flags) => flags.indexOf('MEMORY') < 0 || drive.stop(BY_EXCEPTION));
}
