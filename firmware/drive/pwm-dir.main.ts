import { boot } from '../boot.js';
import { driveWith } from './drive.js';
import { pwmMotors } from './pwm.js';
import { takeFrequency, writePwmDir } from './pwm-dir.js';

const createDrive = driveWith(pwmMotors(writePwmDir));

boot((settings) => {
  takeFrequency(settings);
  return createDrive(settings);
});
