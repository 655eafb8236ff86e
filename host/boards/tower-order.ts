import type { View } from '../model/types.js';

/**
 * The view in the order that the core gets through fastest. Its answer is the same in any order.
 *
 * The core starts at the rightmost tower and grows a circle around each later one that is outside, so it grows fewer
 * circles if the outer towers come next. The order is made from the view alone, and so tells a robot nothing more.
 */
export function outermostFirst(view: View): View {
  const { xs, ys, counts } = view;
  const middleOf = (values: number[]) => (Math.min(...values) + Math.max(...values)) / 2;
  const [middleX, middleY] = [middleOf(xs), middleOf(ys)];
  const rightmost = xs.indexOf(Math.max(...xs));
  const fromMiddle2 = (tower: number) => (xs[tower] - middleX) ** 2 + (ys[tower] - middleY) ** 2;
  const others = [...xs.keys()].filter((tower) => tower !== rightmost);
  const order = [rightmost, ...others.sort((a, b) => fromMiddle2(b) - fromMiddle2(a))];
  const ordered = (values: number[]) => order.map((tower) => values[tower]);
  return { ...view, xs: ordered(xs), ys: ordered(ys), counts: ordered(counts) };
}
