// From the layouts that a spec names to those that a fleet can be arranged in.
import {
  generatedName,
  type GeneratedName,
  generateLayout,
  type LayoutConstraints,
} from '../files/layout/generate.js';
import { checkSize, checkStart, type Layout, loadExample, parseLayout } from '../files/layout/index.js';
import type { LayoutOptions } from '../files/layout/types.js';
import { defaultName } from '../model/roster.js';
import type { Point } from '../model/types.js';
import { InputError } from '../system/errors.js';
import { checkPlaces } from '../table/floor.js';
import { boxOf } from '../model/geometry.js';
import type { LayoutSpec } from './spec.js';

/** A layout, or the name of one to generate for the robots that are present when it is needed. */
export type LayoutSource = Layout | GeneratedName;

const builtInLayout = (name: string, options: LayoutOptions): LayoutSource =>
  generatedName(name) ?? loadExample(name, options);

export function loadSource(spec: LayoutSpec, options: LayoutOptions, load = builtInLayout): LayoutSource {
  if (typeof spec === 'string') return load(spec, options);
  if ('csv' in spec) return parseLayout(new TextEncoder().encode(spec.csv), spec.name, options);
  return {
    robots: [...spec.cells],
    names: spec.cells.map((_, robot) => defaultName(robot)),
    cellMm: options.cellMm ?? 1,
    notes: [],
  };
}

export const layoutOf = (source: LayoutSource, constraints: LayoutConstraints, seed: number): Layout =>
  typeof source === 'string' ? generateLayout(source, constraints, seed) : source;

export const spotsMmOf = ({ robots, cellMm }: Layout): Point[] =>
  robots.map(([x, y]) => [x * cellMm, y * cellMm]);

/** Like `layoutOf`, but refuses a layout that such a fleet cannot be arranged in, or gathered from. */
export function checkedLayout(
  source: LayoutSource,
  constraints: LayoutConstraints,
  seed: number,
  name?: string,
): Layout {
  const layout = layoutOf(source, constraints, seed);
  checkSize(layout, constraints.robots, name);
  checkStart(layout, constraints, name);
  const { tableMm, tableOriginMm, diameterMm } = constraints;
  if (tableMm && diameterMm !== undefined)
    checkPlaces({ table: boxOf(tableMm, tableOriginMm), diameterMm }, spotsMmOf(layout), layout.names);
  return layout;
}

/** The error with which `checkedLayout` would refuse, if it would. */
export function refusalOf(
  source: LayoutSource,
  constraints: LayoutConstraints,
  seed: number,
): InputError | undefined {
  try {
    return void checkedLayout(source, constraints, seed);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
