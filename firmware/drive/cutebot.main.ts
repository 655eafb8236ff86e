// Elecfreaks' Cutebot: the wheel, 1 or 2; then 2 for forwards or 1 for backwards; then the speed, and a spare byte.
import { boot } from '../boot.js';
import { driveBy } from './driver.js';
import { kitDriver } from './kit.js';

const cutebot = kitDriver(100, (side, isBackwards, speed) => [side + 1, isBackwards ? 1 : 2, speed, 0]);

boot(driveBy(() => cutebot));
