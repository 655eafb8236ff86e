import { imageMeta, type ImageMeta } from 'image-meta';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { InputError, messageOf } from '../system/errors.js';
import { readBytes } from '../system/text.js';
import { greyOf, type Picture } from './detect/picture.js';

/** The limit leaves room for a phone's full resolution. Decoding takes about 25 bytes a pixel. */
const MOST_MEGAPIXELS = 52;
const MOST_BYTES = 100_000_000;

/** A JPEG or PNG as a viewer shows it: turned by its EXIF orientation, and on white where it is transparent. */
export function readPhoto(path: string): Picture {
  const bytes = readBytes(path, MOST_BYTES);
  const { type, width, height, orientation = 1 } = headerOf(bytes, path);
  if (width * height > MOST_MEGAPIXELS * 1e6) {
    throw new InputError(
      `${path} is ${width} x ${height} pixels, and the limit is ${MOST_MEGAPIXELS} megapixels. Scale it down.`,
    );
  }
  try {
    return oriented(type === 'png' ? decodePng(bytes) : decodeJpeg(bytes), orientation);
  } catch (error) {
    throw new InputError(`${path} is damaged or cut short (${messageOf(error)}). Copy or save it again.`);
  }
}

function headerOf(bytes: Buffer, path: string): ImageMeta {
  let header: ImageMeta;
  try {
    header = imageMeta(bytes);
  } catch {
    throw new InputError(
      `${path} is not a JPEG or PNG image, or it is damaged. Save the picture as one of those.`,
    );
  }
  if (header.type === 'jpg' || header.type === 'png') return header;
  throw new InputError(`${path} is in the ${header.type?.toUpperCase()} format. Save it as JPEG or PNG.`);
}

function decodeJpeg(bytes: Buffer): Picture {
  const limits = { maxResolutionInMP: MOST_MEGAPIXELS, maxMemoryUsageInMB: 30 * MOST_MEGAPIXELS };
  const { width, height, data } = jpeg.decode(bytes, { useTArray: true, ...limits });
  return greyOf(width, height, data);
}

function decodePng(bytes: Buffer): Picture {
  const { width, height, data: rgba } = PNG.sync.read(bytes);
  const { data } = greyOf(width, height, rgba);
  return { width, height, data: data.map((grey, i) => 255 - ((255 - grey) * rgba[4 * i + 3]) / 255) };
}

/** EXIF's eight orientations: from 5 on, rows and columns are swapped. 2 is a mirror. */
export function oriented(picture: Picture, orientation: number): Picture {
  if (!(orientation >= 2 && orientation <= 8)) return picture;
  const isSwapped = orientation >= 5;
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const [width, height] = isSwapped ? [picture.height, picture.width] : [picture.width, picture.height];
  const data = new Uint8Array(width * height);
  for (let y = 0; y < picture.height; y++) {
    const row = fromBottom ? picture.height - 1 - y : y;
    for (let x = 0; x < picture.width; x++) {
      const column = fromRight ? picture.width - 1 - x : x;
      data[isSwapped ? column * width + row : row * width + column] = picture.data[y * picture.width + x];
    }
  }
  return { width, height, data };
}
