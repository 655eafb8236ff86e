// Go-to-the-centre, after Ando, Oasa, Suzuki and Yamashita, "Distributed memoryless point convergence algorithm for
// mobile robots with limited visibility" (1999). Robots that sight joins at the start converge to one point.
//
//   gatherbot run ring --robogram go-to-the-centre --visibility 400

import { smallestEnclosingCircle } from 'gatherbot/core';

export default function goToTheCentre(
  xs: number[],
  ys: number[],
  _counts: number[],
  cell2: number,
  radius: number,
) {
  const [x, y] = smallestEnclosingCircle(xs, ys).centre;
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
