import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { applyPalette, GIFEncoder, quantize } from 'gifenc';
import { readAsset } from '../system/assets.js';
import { ANIMATION_SIZE, stillsOf } from './animation.js';
import type { Recording } from './recording.js';

const require = createRequire(import.meta.url);

const COLOURS = 127;
/** The palette is made from this many frames, spread over the run. */
const SAMPLES = 4;

let loading: Promise<void> | undefined;

/** The shipped font gives the same picture on every machine. Each frame parses it again, so only needed scripts load. */
function fontsFor(names: readonly string[]): Uint8Array[] {
  const scripts = /^[ -ÿ]*$/.test(names.join('')) ? ['latin'] : ['latin', 'latin-ext', 'greek', 'cyrillic'];
  return scripts.map((script) => readAsset(`dist/vendor/inter-${script}-600-normal.woff2`));
}

/** A run as an animated GIF that loops. */
export async function gifOf(recording: Recording): Promise<Uint8Array> {
  await (loading ??= initWasm(readFileSync(require.resolve('@resvg/resvg-wasm/index_bg.wasm'))));
  const font = { fontBuffers: fontsFor(recording.names) };
  const pixelsOf = (svg: string): Uint8Array => {
    const drawing = new Resvg(svg, { font });
    const image = drawing.render();
    const { pixels } = image;
    for (const held of [image, drawing]) held.free();
    return pixels;
  };

  const stills = stillsOf(recording);
  const samples = Array.from({ length: SAMPLES }, (_, nth) =>
    pixelsOf(stills[Math.round((nth * (stills.length - 1)) / (SAMPLES - 1))].svg),
  );
  const colours = quantize(new Uint8Array(Buffer.concat(samples)), COLOURS);
  const transparentIndex = colours.length;
  const gif = GIFEncoder();
  let last: Uint8Array | undefined;
  for (const { svg, delayMs } of stills) {
    const indices = applyPalette(pixelsOf(svg), colours);
    // What has not changed is left transparent, which makes the file many times smaller.
    const changes = indices.map((index, at) => (last?.[at] === index ? transparentIndex : index));
    gif.writeFrame(changes, ...ANIMATION_SIZE, {
      palette: last ? undefined : [...colours, [255, 255, 255]],
      delay: delayMs,
      transparent: last !== undefined,
      transparentIndex,
      dispose: 1,
    });
    last = indices;
  }
  gif.finish();
  return gif.bytes();
}
