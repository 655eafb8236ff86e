// Built-ins do these loops: an interpreted loop costs Espruino ten times as much.

export function indexOfGreatest(values: number[]): number {
  return values.indexOf(Math.max.apply(0, values));
}

export function indexOfLeast(values: number[]): number {
  return values.indexOf(Math.min.apply(0, values));
}

/** Whether the value at index `first` also occurs later. */
export function isTied(values: number[], first: number): boolean {
  return values.indexOf(values[first], first + 1) > 0;
}
