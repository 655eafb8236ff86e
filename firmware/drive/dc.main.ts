import { boot } from '../boot.js';
import { driveWith } from './drive.js';
import { writeDc } from './dc.js';
import { pwmMotors } from './pwm.js';

boot(driveWith(pwmMotors(writeDc)));
