// Seeded pictures that hold no marker, and drawn markers with an LED beneath them.
import { markerCells } from '../../../../host/camera/detect/codes.js';
import { gaussian, seededRandom } from '../../../../host/model/random.js';

/** Blurs along one axis: `stride` is 1 for rows, and the width for columns. The picture wraps around. */
function blurred(values, sigmaPx, stride) {
  const [sums, { length }, reach] = [new Float32Array(values.length), values, Math.ceil(2.5 * sigmaPx)];
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-(((i - reach) / sigmaPx) ** 2) / 2));
  const total = bell.reduce((a, b) => a + b);
  bell.forEach((weight, k) => {
    const shift = ((k - reach) * stride + length) % length;
    for (let i = 0; i < length - shift; i++) sums[i] += (weight / total) * values[i + shift];
    for (let i = length - shift; i < length; i++) sums[i] += (weight / total) * values[i + shift - length];
  });
  return sums;
}

const pictureOf = (width, height, greys) => ({
  width,
  height,
  data: new Uint8Array(Uint8ClampedArray.from(greys).buffer),
});

/** Each takes `field(acrossPx, downPx)`, which is blurred noise of deviation 1, and gives greys about 0. */
export const TEXTURES = {
  felt: (field, px) => field(px, px),
  grain: (field, px) => field(px, 2 * px),
  spots: (field, px) => field(px, px).map((value) => 1.5 * Math.tanh(3 * value)),
  veins: (field, px) => field(2 * px, 2 * px).map((value) => 2 * Math.min(1.5, Math.abs(value)) - 1.5),
  stone(field, px) {
    const coarse = field(2.5 * px, 2.5 * px);
    return field(px, px).map((value, i) => 0.7 * (value + coarse[i]));
  },
};

/** A texture whose specks are 0.8 to 3.5 px in deviation, at any of the usual contrasts. */
export function texture(name, seed, [width, height] = [320, 240]) {
  const random = seededRandom(seed, name);
  const field = (acrossPx, downPx) => {
    const noise = new Float32Array(width * height).map(() => random() - 0.5);
    const values = blurred(blurred(noise, acrossPx, 1), downPx, width);
    const deviation = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
    return values.map((value) => value / deviation);
  };
  const [px, middle, levels] = [0.8 + 2.7 * random() ** 2, 90 + 70 * random(), 20 + 40 * random()];
  const greys = TEXTURES[name](field, px).map((value) => middle + levels * value);
  return pictureOf(width, height, greys);
}

/**
 * One marker in a dim room, turned at random, over an LED that adds up to `levels` to the paper's grey and
 * `leak` times as much to the ink's. The glow's deviation is `glowCells`.
 */
export function overLed(dictionary, id, seed, { levels, leak, glowCells, paper = 70 }) {
  const [random, cells, side] = [seededRandom(seed, 'led'), markerCells(dictionary, id), 96];
  const [cellPx, angle, half] = [3.5 + 2.5 * random(), 2 * Math.PI * random(), cells.length / 2];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [ledU, ledV] = [0, 1].map(() => (random() - 0.5) * half);
  const greyAt = (x, y) => {
    const [u, v] = [(x * cos + y * sin) / cellPx, (y * cos - x * sin) / cellPx];
    const glow = levels * Math.exp(-((u - ledU) ** 2 + (v - ledV) ** 2) / (2 * glowCells ** 2));
    const isPaper = cells[Math.floor(v + half)]?.[Math.floor(u + half)] ?? 1;
    return isPaper ? paper + glow : paper / 10 + leak * glow;
  };
  const sharp = new Float32Array(side * side).map((_, at) => {
    const [x, y] = [(at % side) - side / 2, Math.floor(at / side) - side / 2];
    let sum = 0;
    for (let i = 0; i < 8; i++) sum += greyAt(x + (i - 3.5) / 8, y + (((3 * i) % 8) - 3.5) / 8);
    return sum / 8;
  });
  const blurPx = 0.2 + 0.5 * random();
  const greys = blurred(blurred(sharp, blurPx, 1), blurPx, side).map((grey) => grey + 1.5 * gaussian(random));
  const corners = [
    [-half, -half],
    [half, -half],
    [half, half],
    [-half, half],
  ].map(([u, v]) => [side / 2 + cellPx * (u * cos - v * sin), side / 2 + cellPx * (u * sin + v * cos)]);
  return { picture: pictureOf(side, side, greys), corners };
}
