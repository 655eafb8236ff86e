import { register as arrange } from './arrange.js';
import { register as ask } from './ask.js';
import { register as calibrate } from './calibrate.js';
import { register as check } from './check.js';
import { register as demo } from './demo.js';
import { register as doctor } from './doctor.js';
import { register as examples } from './examples.js';
import { register as exportTrace } from './export.js';
import { register as flash } from './flash.js';
import { register as impossibility } from './impossibility.js';
import { register as locate } from './locate.js';
import { register as markers } from './markers.js';
import { register as page } from './page.js';
import { register as replay } from './replay.js';
import { register as run } from './run.js';
import { register as scan } from './scan.js';
import { register as sweep } from './sweep.js';
import { register as ui } from './ui.js';

/** In the order that --help lists them. */
export const COMMANDS = [
  run,
  ui,
  page,
  demo,
  arrange,
  examples,
  replay,
  exportTrace,
  scan,
  flash,
  doctor,
  calibrate,
  markers,
  locate,
  ask,
  check,
  sweep,
  impossibility,
];
