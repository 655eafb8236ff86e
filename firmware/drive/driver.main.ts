import { boot } from '../boot.js';
import { driveBy, type Driver } from './driver.js';

/** Loads a user's driver. It is compiled apart, and comes before the runtime in the bundle. */
declare function gatherbotDriver(): Driver;

boot(driveBy(gatherbotDriver));
