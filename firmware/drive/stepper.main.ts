import { boot } from '../boot.js';
import { driveWith } from './drive.js';
import { stepperMotors } from './stepper/motors.js';

boot(driveWith(stepperMotors));
