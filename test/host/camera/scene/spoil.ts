// What a webcam's exposure and processing do to a frame.

const mapped = (frame, grey) => ({
  ...frame,
  data: new Uint8Array(new Uint8ClampedArray(frame.data).map(grey).buffer),
});

/** `taps` are [x, y, weight]. */
const filtered = (frame, taps) =>
  mapped(frame, (own, at) =>
    taps.reduce((sum, [x, y, weight]) => sum + weight * (frame.data[at + y * frame.width + x] ?? own), 0),
  );

const smear = (px) => Array.from({ length: px }, (_, i) => [i - (px >> 1), 0, 1 / px]);

export const SPOILERS = {
  'a third as bright': (frame) => mapped(frame, (grey) => grey / 3),
  'overexposed by 70%': (frame) => mapped(frame, (grey) => grey * 1.7),
  'strongly sharpened': (frame) =>
    filtered(frame, [
      [0, 0, 3],
      [2, 0, -0.5],
      [-2, 0, -0.5],
      [0, 2, -0.5],
      [0, -2, -0.5],
    ]),
  'smeared by 3 px': (frame) => filtered(frame, smear(3)),
  'smeared by 5 px': (frame) => filtered(frame, smear(5)),
};

/** An unsharp mask, as cameras apply it: `amount` times the difference from the pixels `reachPx` away. */
export const sharpened = (frame, amount, reachPx) =>
  filtered(frame, [
    [0, 0, 1 + amount],
    ...[-reachPx, reachPx].flatMap((px) => [
      [px, 0, -amount / 4],
      [0, px, -amount / 4],
    ]),
  ]);

/** Shadows of blinds, `widthPx` wide and as far apart, that leave `share` of the grey level. */
export function striped(frame, { widthPx, angleDeg, share, edgePx = 0.01 }) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((angleDeg * Math.PI) / 180));
  return mapped(frame, (grey, at) => {
    const along = (at % frame.width) * cos + Math.floor(at / frame.width) * sin + 1e4;
    const insidePx = Math.abs((along % (2 * widthPx)) - widthPx) - widthPx / 2;
    return grey * (1 - (1 - share) * Math.min(1, Math.max(0, 0.5 + insidePx / edgePx)));
  });
}

/** A lamp's reflection, which adds `levels` at its middle. */
export const glaring = (frame, [x, y], radiusPx, levels) =>
  mapped(frame, (grey, at) => {
    const squared = ((at % frame.width) - x) ** 2 + (Math.floor(at / frame.width) - y) ** 2;
    return grey + levels * Math.exp(-squared / radiusPx ** 2);
  });
