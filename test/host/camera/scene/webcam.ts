// Draws what a rig sees: reflectance, times uneven light, blurred, through a tone curve, plus noise.
import { gaussian, seededRandom } from '../../../../host/model/random.js';
import { optics, radians } from './rig.js';

const SAMPLES = 13;
const TILE_PX = 16;
const TONES = 4096;

/** Returns `film(cards)`, which gives a grey frame with fresh noise. `fixed` cards are in every frame. */
export function webcam(rig, fixed = []) {
  const [width, height] = rig.size;
  const random = seededRandom(rig.seed, 'noise');
  const lens = optics(rig);
  const light = lighting(rig);
  const table = bareTable(rig, light);
  for (const card of fixed) paint(width, lens, card, boxAround(rig, lens, card), light, table);
  const develop = developer(rig);
  const empty = new Uint8Array(width * height);
  develop(table, empty, [0, 0, width, height]);
  // Each row takes its noise from a random place in this strip: far quicker than a draw for each pixel.
  const noise = Int8Array.from({ length: 1 << 14 }, () => Math.round(rig.noiseLevels * gaussian(random)));

  const radiance = table.slice();

  return (cards) => {
    radiance.set(table);
    const tones = empty.slice();
    const lowestFirst = cards.toSorted((a, b) => a.heightMm - b.heightMm);
    const boxes = lowestFirst.map((card) => boxAround(rig, lens, card));
    lowestFirst.forEach((card, i) => paint(width, lens, card, boxes[i], light, radiance));
    for (const box of boxes) develop(radiance, tones, box);
    const data = new Uint8ClampedArray(tones.buffer);
    for (let y = 0; y < height; y++)
      addNoise(data, y * width, noise, Math.floor(random() * (noise.length - width)), width);
    return { width, height, data: tones };
  };
}

function addNoise(data, at, noise, from, count) {
  for (let i = 0; i < count; i++) data[at + i] += noise[from + i];
}

/** A slope of light across the picture, dark corners, and a shadow with a soft edge. */
function lighting({ size: [width, height], dimmest, dimTowardsDeg, shadowAt }) {
  const [dx, dy] = [Math.cos(radians(dimTowardsDeg)), Math.sin(radians(dimTowardsDeg))];
  const span = Math.abs(dx) + Math.abs(dy);
  const light = new Float32Array(width * height);
  for (let i = 0; i < light.length; i += 4) {
    const x = (i % width) / width - 0.5;
    const y = Math.floor(i / width) / height - 0.5;
    const slope = 1 - (1 - dimmest) * (0.5 + (x * dx + y * dy) / span);
    const fromShadow = Math.sqrt((x + 0.5 - shadowAt[0]) ** 2 + (y + 0.5 - shadowAt[1]) ** 2);
    const shadow = Math.min(1, Math.max(0.55, 0.55 + (fromShadow - 0.15) * 9));
    light[i] = light[i + 1] = light[i + 2] = light[i + 3] = slope * shadow * (1 - 0.6 * (x * x + y * y));
  }
  return light;
}

/** Wood grain, so that the detector has edges to reject. */
function bareTable({ size: [width, height], tableShade }, light) {
  const wave = Uint8Array.from({ length: width }, (_, x) => Math.round(9 + 9 * Math.sin(x / 70)));
  const grain = Float32Array.from(
    { length: height + 19 },
    (_, y) => 1 + 0.12 * Math.sin(y * 0.7) * Math.sin(y / 9),
  );
  const table = light.slice();
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) table[y * width + x] *= tableShade * grain[y + wave[x]];
  }
  return table;
}

/** The box of pixels that a card may change, with room for the blur. */
function boxAround({ size: [width, height] }, lens, { pose: [x, y], radiusMm, heightMm }) {
  const rim = Array.from({ length: 16 }, (_, i) => radians(22.5 * i)).map((angle) =>
    lens.project([x + radiusMm * Math.cos(angle), y + radiusMm * Math.sin(angle), heightMm]),
  );
  const [xs, ys] = [rim.map((point) => point[0]), rim.map((point) => point[1])];
  return [
    Math.max(0, Math.floor(Math.min(...xs)) - 4),
    Math.max(0, Math.floor(Math.min(...ys)) - 4),
    Math.min(width, Math.ceil(Math.max(...xs)) + 5),
    Math.min(height, Math.ceil(Math.max(...ys)) + 5),
  ];
}

/** The card's shade at any place near a pixel. Across one tile the mapping is linear to 0.05 px. */
function shader(lens, card, midX, midY) {
  const [x, y, heading] = card.pose;
  const onCard = (px, py) => {
    const [slopeX, slopeY] = lens.slope(px, py);
    const fallMm = lens.eye[2] - card.heightMm;
    const [dx, dy] = [lens.eye[0] + slopeX * fallMm - x, lens.eye[1] + slopeY * fallMm - y];
    return [dx * Math.cos(heading) + dy * Math.sin(heading), dy * Math.cos(heading) - dx * Math.sin(heading)];
  };
  const [a, b] = onCard(midX, midY);
  const [[ax, bx], [ay, by]] = [onCard(midX + 1, midY), onCard(midX, midY + 1)];
  return (px, py) =>
    card.shade(
      a + (px - midX) * (ax - a) + (py - midY) * (ay - a),
      b + (px - midX) * (bx - b) + (py - midY) * (by - b),
    );
}

function paint(width, lens, card, box, light, radiance) {
  for (let top = box[1]; top < box[3]; top += TILE_PX) {
    for (let left = box[0]; left < box[2]; left += TILE_PX) {
      const shade = shader(lens, card, left + TILE_PX / 2, top + TILE_PX / 2);
      for (let y = top; y < Math.min(top + TILE_PX, box[3]); y++) {
        for (let x = left; x < Math.min(left + TILE_PX, box[2]); x++) {
          const at = y * width + x;
          radiance[at] = light[at] * pixelShade(shade, x, y, radiance[at] / light[at]);
        }
      }
    }
  }
}

function pixelShade(shade, x, y, beneath) {
  const first = shade(x - 0.5, y - 0.5);
  const isEven =
    first === shade(x + 0.5, y + 0.5) &&
    first === shade(x + 0.5, y - 0.5) &&
    first === shade(x - 0.5, y + 0.5);
  if (isEven) return first || beneath;
  let sum = 0;
  // A skewed grid: every sample has its own row and column.
  for (let i = 0; i < SAMPLES; i++) {
    sum += shade(x + (i + 0.5) / SAMPLES - 0.5, y + (((i * 5) % SAMPLES) + 0.5) / SAMPLES - 0.5) || beneath;
  }
  return sum / SAMPLES;
}

/** Blurs a box of light and writes it as grey levels. */
function developer({ size: [width, height], blurPx, gamma }) {
  const reach = Math.ceil(3 * blurPx);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-(((i - reach) / blurPx) ** 2) / 2));
  const kernel = Float32Array.from(bell, (weight) => weight / bell.reduce((a, b) => a + b));
  const curve = Uint8Array.from({ length: TONES }, (_, i) => 255 * (i / TONES) ** (1 / gamma));
  const [columns, row] = [new Float32Array(width + 2 * reach), new Float32Array(width)];
  return (radiance, tones, [left, top, right, bottom]) => {
    const [from, to] = [Math.max(0, left - reach), Math.min(width, right + reach)];
    for (let y = top; y < bottom; y++) {
      columns.fill(0);
      row.fill(0);
      kernel.forEach((weight, k) => {
        const line = Math.min(height - 1, Math.max(0, y + k - reach));
        addScaled(columns, from + reach, radiance, line * width + from, to - from, weight);
      });
      kernel.forEach((weight, k) => addScaled(row, left, columns, left + k, right - left, weight));
      for (let x = left; x < right; x++) tones[y * width + x] = curve[(row[x] * TONES) | 0];
    }
  };
}

function addScaled(sums, at, values, from, count, weight) {
  for (let i = 0; i < count; i++) sums[at + i] += weight * values[from + i];
}
