// What a micro:bit needs besides the runtime: pictures in place of LEDs, and ways to be told from other micro:bits.
// While anything is lit, Espruino refreshes the display from an interrupt every 3 ms, so at rest it is dark.

/** The last four digits of the board's address, which other boards advertise by themselves. */
const digits = NRF.getAddress().substr(12, 5).replace(':', '');

/** A picture's lowest bits are its top row. */
const DOT = 0b00000_00000_00100_00000_00000;
const ARROW = 0b00100_00100_10101_01110_00100;
const RING = 0b01110_10001_10001_10001_01110;
/** By the lights of lights.ts: off, staying, moving, and looking. */
const PICTURES = [0, DOT, ARROW, RING];

/** The digits 0 to F, three LEDs wide. Each is five rows from the top, and each row an octal digit. */
const FONT = '75557262277174771717557117471774757711117575775717257556565634443655567464774644';
const DIGIT_MS = 700;
/** The dark between two digits, which may be the same. */
const GAP_MS = 150;

let timer = 0;

function draw(picture: number | string): void {
  if (timer) clearTimeout(timer);
  timer = 0;
  show(picture);
}

/** Even steps light a digit, and odd ones put it out. */
function spell(step: number): void {
  let picture = '';
  const first = 5 * parseInt(digits[step >> 1], 16);
  for (let row = 0; row < 5 && step % 2 === 0; row++)
    picture += (32 + 2 * +FONT[first + row]).toString(2).substr(1);
  timer = 0;
  show(picture);
  if (step < 2 * digits.length - 1) timer = setTimeout(spell, picture ? DIGIT_MS : GAP_MS, step + 1);
}

function introduce(): void {
  draw(0);
  timer = setTimeout(spell, 0, 0);
}

global.LEDS = { length: 2, write: (light: number) => draw(PICTURES[light]) };
global.PORT_PINS = new Uint8Array([2, 3, 4, 31, 28, 14, 37, 11, 10, 9, 30, 23, 12, 17, 1, 13]);
NRF.setAdvertising({}, { name: 'Espruino MICROBIT2 ' + digits });
setWatch(introduce, BTN2, { repeat: true, edge: 'rising', debounce: 25 });
introduce();
