export { DEFAULT_EXAMPLE, listExamples, loadExample } from './examples.js';
export { formatLayout } from './format.js';
export { MAX_LAYOUT_BYTES, parseLayout } from './parse.js';
export { checkSize, checkStart, MOST_ROBOTS, startProblem } from './start.js';
export type { Layout } from './types.js';
