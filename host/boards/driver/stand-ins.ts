// Stand-ins for the hardware that a user's driver speaks to, as ES5 that hides Espruino's own globals from it. They
// take every write and read as zeros. Being code for a board, they serve virtual boards and emulated chips alike.
import { BOARD_KINDS, type BoardKind, BOARDS } from '../../files/config/boards.js';

const words = (text: string) => text.trim().split(/\s+/);
const numbered = (prefix: string, first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, i) => `${prefix}${first + i}`);

const PINS = [...numbered('D', 0, 31), ...numbered('LED', 1, 3), ...words('LED BTN BTN1 BTN2')];
const BUSES = [...numbered('I2C', 1, 2), ...numbered('SPI', 1, 3), ...numbered('Serial', 1, 2)];
const FUNCTIONS =
  words(`analogRead analogWrite clearWatch digitalPulse digitalRead digitalWrite getPinMode peek8 peek16
  peek32 pinMode poke8 poke16 poke32 setWatch shiftOut print`);

/** One class plays every pin and bus. */
const DEVICE = `function $n(){return 0}function $z(n){return new Uint8Array(n)}function $D(){}`;
const METHODS: Record<string, string> = {
  ...Object.fromEntries(
    words(`available flush mode on print println pulse pwm read removeAllListeners reset send4bit send8bit set setup
      toggle unsetup write writeAtTime writeTo`).map((name) => [name, '$n']),
  ),
  readFrom: 'function(a,n){return $z(n)}',
  readReg: 'function(a,r,n){return $z(n)}',
  send: 'function(d){return d.length?$z(d.length):0}',
};

const STAND_INS: Record<string, string> = {
  ...Object.fromEntries([...PINS, ...BUSES].map((name) => [name, 'new $D'])),
  ...Object.fromEntries(FUNCTIONS.map((name) => [name, '$n'])),
  ...Object.fromEntries(words('I2C SPI Serial').map((name) => [name, '$D'])),
  Pin: 'function(){return new $D}',
  console: '{log:$n}',
};

/** The globals that a driver may use, besides the standard ones. */
export const DRIVER_GLOBALS = [
  ...Object.keys(STAND_INS),
  ...words('E NRF process require getTime setTimeout clearTimeout setInterval clearInterval changeInterval'),
];

/** The body of a function that returns the driver, with its hardware replaced. Only what `code` names is declared. */
export function onStandIns(code: string): string {
  const names = new Set(code.match(/[\w$]+/g));
  const used = (all: Record<string, string>) => Object.entries(all).filter(([name]) => names.has(name));
  const methods = used(METHODS).map(([name, value]) => `$D.prototype.${name}=${value};`);
  const globals = used(STAND_INS).map(([name, value]) => `var ${name}=${value};`);
  return DEVICE + methods.join('') + globals.join('') + code;
}

/** A simulated body learns what `set` was given from PWM on two pins: the last free ones of its board. */
export const tapPinsOf = (board: BoardKind): readonly number[] => BOARDS[board].freePins.slice(-2);

/** The duty cycle of a tap pin is a half, plus this share of the output. A pin that is low means a stop. */
export const TAP_SPAN = 0.4;

/** The global by which a virtual board reads its body's encoders. */
export const SIMULATED_ENCODERS = 'gatherbotEncoders';

const TAPS = JSON.stringify(
  Object.fromEntries(BOARD_KINDS.map((kind) => [kind.toUpperCase(), tapPinsOf(kind)])),
);

/**
 * The same, with `set` and `stop` passed on to a simulated body. `travelMm` is called, since it may throw, but stand-ins
 * count nothing: the body's travel takes the place of its answer, or on a chip the speeds that were asked for.
 */
export const forSimulation = (code: string): string =>
  `var d=function(){${onStandIns(code)}}();` +
  `var p=${TAPS}[process.env.BOARD]||[${tapPinsOf(BOARD_KINDS[0])}],f={freq:1e3},
    e=typeof ${SIMULATED_ENCODERS}=="function";
  return{
    setup:function(){d.setup()},
    set:function(l,r){
      d.set(l,r);
      if(d.travelMm&&!e)d.travelMm();
      analogWrite(p[0],.5+${TAP_SPAN}*l,f);analogWrite(p[1],.5+${TAP_SPAN}*r,f)
    },
    stop:function(){d.stop();digitalWrite(p,0)},
    travelMm:d.travelMm&&e&&function(){var t=d.travelMm();return isFinite(t[0]*t[1])?${SIMULATED_ENCODERS}():t}
  }`.replace(/\n */g, '');
