// A second checker that shares nothing with the first: named robots, no symmetry, every subset.

/** For robograms that stay on the grid. Gives whether every fair schedule gathers, and the longest moving run. */
export function bruteForce(robogram, grid, robots) {
  const [cells, everyone] = [grid * grid, 2 ** robots - 1];
  const names = [...Array(robots).keys()];
  const states = [...Array(cells ** robots).keys()];
  const cellsOf = (state) => names.map((robot) => Math.floor(state / cells ** robot) % cells);

  function destination(self, all) {
    const towers = [...new Set(all)];
    const [x, y] = [(cell) => cell % grid, (cell) => Math.floor(cell / grid)];
    const [nx, ny, den] = robogram(
      towers.map((cell) => x(cell) - x(self)),
      towers.map((cell) => y(cell) - y(self)),
      towers.map((cell) => all.filter((other) => other === cell).length),
      1,
    );
    return self + Math.round(nx / den) + grid * Math.round(ny / den);
  }

  const next = states.map((state) => {
    const from = cellsOf(state);
    const to = from.map((self) => destination(self, from));
    return Array.from({ length: everyone + 1 }, (_, subset) =>
      names.reduce((sum, robot) => sum + (subset & (1 << robot) ? to : from)[robot] * cells ** robot, 0),
    );
  });

  // Keep the states from which each robot can be activated without leaving the set. What is left never gathers.
  let apart = new Set(states.filter((state) => new Set(cellsOf(state)).size > 1));
  for (let size = Infinity; apart.size < size;) {
    size = apart.size;
    for (const robot of names) {
      const serves = (state) => next[state].some((to, subset) => subset & (1 << robot) && apart.has(to));
      const kept = new Set([...apart].filter(serves));
      for (let before = -1; kept.size > before;) {
        before = kept.size;
        for (const state of apart) if (next[state].some((to) => kept.has(to))) kept.add(state);
      }
      apart = kept;
    }
  }

  const longest = new Map();
  function movingRounds(state) {
    if (!longest.has(state)) {
      longest.set(state, Infinity);
      longest.set(state, Math.max(...next[state].map((to) => (to === state ? 0 : 1 + movingRounds(to)))));
    }
    return longest.get(state);
  }
  const most = Math.max(...states.map(movingRounds));
  return { gathers: apart.size === 0, mostMovingRounds: apart.size === 0 && most < Infinity ? most : null };
}
