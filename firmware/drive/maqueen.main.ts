// DFRobot's Maqueen: the wheel's register, 0 or 2; then 0 for forwards or 1 for backwards; then the speed.
import { boot } from '../boot.js';
import { driveBy } from './driver.js';
import { kitDriver } from './kit.js';

const maqueen = kitDriver(255, (side, isBackwards, speed) => [2 * side, isBackwards ? 1 : 0, speed]);

boot(driveBy(() => maqueen));
