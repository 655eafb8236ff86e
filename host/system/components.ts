/**
 * The strongly connected components of a graph, each after all that it leads to.
 * Tarjan's method, with a stack of its own since paths can be long.
 */
export function components<Node>(nodes: Iterable<Node>, next: (node: Node) => readonly Node[]): Node[][] {
  const found: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or Infinity once its component is found. */
  const places = new Map<Node, number>();
  const path: { node: Node; edge: number; lowest: number }[] = [];
  const enter = (node: Node): void => {
    places.set(node, open.length);
    path.push({ node, edge: 0, lowest: open.push(node) - 1 });
  };

  for (const root of nodes) {
    if (!places.has(root)) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const successors = next(step.node);
      if (step.edge < successors.length) {
        const place = places.get(successors[step.edge]);
        if (place === undefined) enter(successors[step.edge]);
        else step.lowest = Math.min(step.lowest, place);
        step.edge++;
        continue;
      }
      path.pop();
      if (step.lowest < places.get(step.node)!) {
        path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, step.lowest);
      } else {
        found.push(open.splice(step.lowest));
        for (const node of found[found.length - 1]) places.set(node, Infinity);
      }
    }
  }
  return found;
}
