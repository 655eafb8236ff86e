import type { Point } from '../../model/types.js';

/** Grey levels, row by row from the top left. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** A place in a picture. As in OpenCV, (0, 0) is the centre of the top left pixel. */
export type Pixel = Point;

export function greyOf(width: number, height: number, rgba: Uint8Array | Uint8ClampedArray): Picture {
  const data = new Uint8Array(width * height);
  for (let i = 0, at = 0; i < data.length; i++, at += 4) {
    data[i] = (77 * rgba[at] + 150 * rgba[at + 1] + 29 * rgba[at + 2]) >> 8;
  }
  return { width, height, data };
}

/** The picture with its rows in the opposite order. */
export function mirrored({ width, height, data }: Picture): Picture {
  const rows = new Uint8Array(data.length);
  for (let at = 0; at < data.length; at += width)
    rows.set(data.subarray(at, at + width), data.length - width - at);
  return { width, height, data: rows };
}

/** The mean of the square of `side` pixels whose top left pixel is given. */
function blockMean({ width, data }: Picture, left: number, top: number, side: number): number {
  let sum = 0;
  for (let y = top; y < top + side; y++) {
    for (let x = left; x < left + side; x++) sum += data[y * width + x];
  }
  return sum / (side * side);
}

export function shrunk(picture: Picture, factor: number): Picture {
  if (factor === 1) return picture;
  const [width, height] = [Math.floor(picture.width / factor), Math.floor(picture.height / factor)];
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data[y * width + x] = blockMean(picture, x * factor, y * factor, factor);
  }
  return { width, height, data };
}

/** The grey level between pixels. Beyond the picture its edge goes on. */
export function greyAt({ width, height, data }: Picture, atX: number, atY: number): number {
  const x = atX > 0 ? (atX < width - 1 ? atX : width - 1.001) : 0;
  const y = atY > 0 ? (atY < height - 1 ? atY : height - 1.001) : 0;
  const at = (y | 0) * width + (x | 0);
  const right = x - (x | 0);
  const upper = data[at] + right * (data[at + 1] - data[at]);
  const lower = data[at + width] + right * (data[at + width + 1] - data[at + width]);
  return upper + (y - (y | 0)) * (lower - upper);
}
