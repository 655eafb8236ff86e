import { expect, test } from 'vitest';
import { outermostFirst } from '../../../host/boards/tower-order.js';
import { seededRandom } from '../../../host/model/random.js';
import { hardView } from '../../support/views.js';

const towersOf = ({ xs, ys, counts }) => xs.map((x, i) => `${x} ${ys[i]} ${counts[i]}`);

test('the rightmost tower comes first, and then the others from the outside in', () => {
  const view = { xs: [-9, -4, 0, 1, 9], ys: [0, 8, 0, -8, 1], counts: [1, 2, 3, 4, 5], cell2: 1 };
  expect(outermostFirst(view)).toEqual({
    xs: [9, -9, -4, 1, 0],
    ys: [1, 0, 8, -8, 0],
    counts: [5, 1, 2, 4, 3],
    cell2: 1,
  });
});

test('every tower keeps its place and height', () => {
  const random = seededRandom(1, 'order');
  for (let i = 0; i < 100; i++) {
    const view = hardView(random);
    expect(towersOf(outermostFirst(view)).sort()).toEqual(towersOf(view).sort());
  }
});
