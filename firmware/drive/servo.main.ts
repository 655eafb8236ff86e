import { boot } from '../boot.js';
import { driveWith } from './drive.js';
import { writeServos } from './servo.js';
import { pwmMotors } from './pwm.js';

boot(driveWith(pwmMotors(writeServos)));
