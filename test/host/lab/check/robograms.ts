import { readFileSync } from 'node:fs';
import { packagePath } from '../../../../host/system/paths.js';

/** A robogram for `check`, from the body of a function of xs, ys, counts and cell2 that may call `core`. */
export function robogramOf(body) {
  const core = readFileSync(packagePath('dist/firmware/core.js'), 'utf8');
  const source = `${core} var core = gatherR2; gatherR2 = function (xs, ys, counts, cell2) { ${body} };`;
  return { name: 'test', source };
}

/** Moves `halves / 2` of the way to the centre of gravity. It may use `own`, the height of the robot's tower. */
export const towardsTheMean = (halves) =>
  robogramOf(`
    var n = 0, x = 0, y = 0, own, widest2 = 0;
    counts.forEach(function (count, i) {
      n += count; x += count * xs[i]; y += count * ys[i];
      if (!xs[i] && !ys[i]) own = count;
      xs.forEach(function (_, j) { widest2 = Math.max(widest2, ((xs[i] - xs[j]) ** 2 + (ys[i] - ys[j]) ** 2) / cell2); });
    });
    var farther = xs.filter(function (_, i) { return (n * xs[i] - x) ** 2 + (n * ys[i] - y) ** 2 > x * x + y * y; }).length;
    var halves = ${halves};
    return halves === 'core' ? core(xs, ys, counts, cell2) : [halves * x, halves * y, 2 * n];`);
