// Go-to-the-centre, after Ando, Oasa, Suzuki and Yamashita, "Distributed memoryless point convergence algorithm for
// mobile robots with limited visibility" (1999). Robots that sight joins at the start converge to one point.
//
//   gatherbot run ring --robogram go-to-the-centre --visibility 400

interface Circle {
  x: number;
  y: number;
  r2: number;
}

/** The smallest circle around the towers: whenever one lies outside the circle so far, it is on the next one. */
function smallestCircle(xs: number[], ys: number[]): Circle {
  let [x, y, r2] = [xs[0], ys[0], 0];
  const from2 = (i: number) => (xs[i] - x) * (xs[i] - x) + (ys[i] - y) * (ys[i] - y);
  for (let i = 1; i < xs.length; i++) {
    if (from2(i) <= r2) continue;
    [x, y, r2] = [xs[i], ys[i], 0];
    for (let j = 0; j < i; j++) {
      if (from2(j) <= r2) continue;
      const [ax, ay] = [xs[j] - xs[i], ys[j] - ys[i]];
      [x, y] = [xs[i] + ax / 2, ys[i] + ay / 2];
      // A hair wider, so that doubles put no tower outside a circle that it is on.
      r2 = from2(i) * (1 + 1e-12);
      for (let k = 0; k < j; k++) {
        const [bx, by] = [xs[k] - xs[i], ys[k] - ys[i]];
        const cross = 2 * (ax * by - ay * bx);
        if (from2(k) <= r2 || cross === 0) continue;
        const [a2, b2] = [ax * ax + ay * ay, bx * bx + by * by];
        [x, y] = [xs[i] + (by * a2 - ay * b2) / cross, ys[i] + (ax * b2 - bx * a2) / cross];
        r2 = from2(i) * (1 + 1e-12);
      }
    }
  }
  return { x, y, r2 };
}

export default function goToTheCentre(
  xs: number[],
  ys: number[],
  _counts: number[],
  cell2: number,
  radius: number,
) {
  const { x, y } = smallestCircle(xs, ys);
  const way2 = x * x + y * y;
  if (way2 === 0) return [0, 0];

  // Two robots stay in sight if each keeps within half the radius of their midpoint. On cells, the disc is smaller by
  // the most that rounding can add, so a robot may be outside it at first, and must then go at least far enough in.
  const leash = radius / 2 - Math.sqrt(cell2 / 2);
  let [least, most] = [0, 1];
  for (let i = 0; i < xs.length; i++) {
    const [mx, my] = [xs[i] / 2, ys[i] / 2];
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
