// The first lecture: two robots, and each goes halfway to the other.
//
//   gatherbot run --robots 2 --robogram midpoint --fleet ideal --demon fsync         they meet in one round
//   gatherbot run --robots 2 --robogram midpoint --fleet ideal --demon round-robin   they never do
//
// Round-robin is fair, but only one robot moves at a time, so the gap halves and stays open.
// `gatherbot impossibility --robots 2 --robogram midpoint` shows that in exact fractions.
export default function midpoint(xs: number[], ys: number[]): [x: number, y: number] {
  // The robot's own tower is at (0, 0), so with one other tower the mean is halfway to it.
  let x = 0;
  let y = 0;
  for (let tower = 0; tower < xs.length; tower++) {
    x += xs[tower];
    y += ys[tower];
  }
  return [x / xs.length, y / xs.length];
}
