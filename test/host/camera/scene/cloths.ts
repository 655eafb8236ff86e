// Patterned tables. Each gives 0 for dark to 1 for light, at a place in units of its pattern's size.

const odd = (value) => Math.floor(value) & 1;
const fromMiddle = (value) => Math.abs(value - Math.floor(value) - 0.5);

function speckle(x, y) {
  const mixed = Math.imul(Math.floor(x) + 7919 * Math.floor(y), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) / 2 ** 24;
}

export const CLOTHS = {
  gingham: (x, y) => (odd(x) + odd(y)) / 2,
  chessboard: (x, y) => odd(x) ^ odd(y),
  stripes: (x) => odd(x),
  dots: (x, y) => Number(Math.hypot(fromMiddle(x), fromMiddle(y)) > 0.35),
  tiles: (x, y) => Number(Math.max(fromMiddle(x), fromMiddle(y)) > 0.4),
  frames: (x, y) => Number(Math.abs(Math.max(fromMiddle(x), fromMiddle(y)) - 0.33) > 0.08),
  granite: (x, y) => speckle(x * 8, y * 8),
  /** Dark frames around random cells: as like markers as a cloth can be. */
  lookalikes(x, y) {
    const out = Math.max(fromMiddle(x), fromMiddle(y));
    return out > 0.4 ? 1 : out > 0.3 ? 0 : Math.round(speckle(x * 10, y * 10));
  },
};

/** The scene's frame with a cloth everywhere but on the cards. */
export function onCloth({ frame, truth }, name, sizePx, angleDeg = 0) {
  const { width, height } = frame;
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((angleDeg * Math.PI) / 180) / sizePx);
  const data = new Uint8Array(width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      data[at] = 40 + 170 * CLOTHS[name](x * cos + y * sin, y * cos - x * sin) + 8 * speckle(x, y);
    }
  }
  for (const corners of truth) {
    const [midX, midY] = [0, 1].map((axis) => (corners[0][axis] + corners[2][axis]) / 2);
    const radiusPx = 1.12 * Math.max(...corners.map(([x, y]) => Math.hypot(x - midX, y - midY)));
    for (let y = Math.ceil(midY - radiusPx); y < midY + radiusPx; y++) {
      const halfPx = Math.sqrt(radiusPx ** 2 - (y - midY) ** 2);
      for (let at = Math.ceil(y * width + midX - halfPx); at < y * width + midX + halfPx; at++) {
        data[at] = frame.data[at];
      }
    }
  }
  return { width, height, data };
}
