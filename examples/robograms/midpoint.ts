// The first lecture: two robots, and each goes halfway to the other.
//
//   gatherbot run --robots 2 --robogram midpoint --fleet ideal --demon fsync         they meet in one round
//   gatherbot run --robots 2 --robogram midpoint --fleet ideal --demon round-robin   they never do
//
// Round-robin is fair, but only one robot moves at a time, so the gap halves and stays open.
// `gatherbot impossibility --robots 2 --robogram midpoint` shows that in exact fractions.
export default function midpoint(xs: number[], ys: number[]): [x: number, y: number] {
  // The robot's own tower is at (0, 0), so with one other tower the mean is halfway to it.
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
  return [mean(xs), mean(ys)];
}
