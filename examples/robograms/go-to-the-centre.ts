// Go-to-the-centre, after Ando, Oasa, Suzuki and Yamashita, "Distributed memoryless point convergence algorithm for
// mobile robots with limited visibility" (1999). Robots that sight joins at the start converge to one point.
//
//   gatherbot run ring --robogram go-to-the-centre --visibility 400

/** A hair more than 1, so that doubles put no tower outside a circle that it is on. */
const WIDER = 1 + 1e-12;

/**
 * The centre of the smallest circle around the towers. One that lies outside the circle so far is on the next: first
 * i, then j with it, then k with both. There are no calls in the loops, because a board's stack is small.
 */
function centreOf(xs: number[], ys: number[]): [x: number, y: number] {
  let x = xs[0];
  let y = ys[0];
  let r2 = 0;
  for (let i = 1; i < xs.length; i++) {
    // From here on, places are taken from tower i.
    let cx = x - xs[i];
    let cy = y - ys[i];
    if (cx * cx + cy * cy <= r2) continue;
    cx = cy = 0;
    for (let j = 0; j < i; j++) {
      const ax = xs[j] - xs[i];
      const ay = ys[j] - ys[i];
      const a2 = ax * ax + ay * ay;
      // A circle through tower i holds a place a if |a|² <= 2 a·c.
      if (a2 / 2 / WIDER <= ax * cx + ay * cy) continue;
      cx = ax / 2;
      cy = ay / 2;
      for (let k = 0; k < j; k++) {
        const bx = xs[k] - xs[i];
        const by = ys[k] - ys[i];
        const b2 = bx * bx + by * by;
        const cross = ax * by - ay * bx;
        if (b2 / 2 / WIDER <= bx * cx + by * cy || cross === 0) continue;
        cx = (by * a2 - ay * b2) / cross / 2;
        cy = (ax * b2 - bx * a2) / cross / 2;
      }
    }
    x = xs[i] + cx;
    y = ys[i] + cy;
    r2 = (cx * cx + cy * cy) * WIDER;
  }
  return [x, y];
}

export default function goToTheCentre(
  xs: number[],
  ys: number[],
  _counts: number[],
  cell2: number,
  radius: number,
) {
  const [x, y] = centreOf(xs, ys);
  const way2 = x * x + y * y;
  if (way2 === 0) return [0, 0];

  // Two robots stay in sight if each keeps within half the radius of their midpoint. On cells, the disc is smaller by
  // the most that rounding can add, so a robot may be outside it at first, and must then go at least far enough in.
  const leash = radius / 2 - Math.sqrt(cell2 / 2);
  let [least, most] = [0, 1];
  for (let i = 0; i < xs.length; i++) {
    const mx = xs[i] / 2;
    const my = ys[i] / 2;
    // The parts of the way at which it enters and leaves that disc are `nearest` less and plus `half`.
    const nearest = (mx * x + my * y) / way2;
    const half2 = nearest * nearest + (leash * leash - mx * mx - my * my) / way2;
    if (half2 < 0 || leash < 0) return [0, 0];
    const half = Math.sqrt(half2);
    least = Math.max(least, nearest - half);
    most = Math.min(most, nearest + half);
  }
  return least <= most ? [most * x, most * y] : [0, 0];
}
