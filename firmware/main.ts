// The firmware of a board with no motors. Each drive has an entry of its own.
import { boot } from './boot.js';

function doNothing(): void {}

boot(() => ({ handlers: {}, stop: doNothing, checkWatchdog: doNothing }));
