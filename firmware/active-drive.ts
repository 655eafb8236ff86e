// The board's one drive, and the reasons to stop it that come from outside it. The listeners are not closures,
// which would keep all the variables of the boot alive.
import { BY_BUTTON, BY_EXCEPTION, type Drive } from './drive-port.js';

export let drive: Drive;

function onButton(): void {
  drive.stop(BY_BUTTON);
}

/** Running out of memory throws nothing. */
function onErrorFlag(flags: string[]): void {
  if (flags.indexOf('MEMORY') >= 0) drive.stop(BY_EXCEPTION);
}

export function attach(created: Drive): void {
  drive = created;
  setWatch(onButton, BTN1, { repeat: true, edge: 'rising', debounce: 0 });
  E.on('errorFlag', onErrorFlag);
}
