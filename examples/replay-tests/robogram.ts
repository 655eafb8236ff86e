// The algorithm under test: go to the centre of the smallest circle around all the robots.
import { smallestEnclosingCircle } from 'gatherbot/core';

export default function toTheCentre(xs: number[], ys: number[]) {
  const { nx, ny, den } = smallestEnclosingCircle(xs, ys);
  return [nx, ny, den];
}
