import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportTrace } from '../../../host/cli/actions/export.js';
import { figureOf } from '../../../host/dashboard/figure.js';
import { openTrace } from '../../../host/dashboard/open-trace.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { HTML_NAME, MINIMAL_TRACE, traceOf } from './support.js';

const figure = async (trace) => figureOf(await openTrace(Buffer.from(trace), 'run.jsonl'));
const titlesIn = (svg) => [...svg.matchAll(/>\([a-h]\) ([^<]*)</g)].map(([, title]) => title);

test('the figure has a picture for each phase of the run', async () => {
  const svg = await figure(await traceOf('ring'));
  expect(titlesIn(svg)).toEqual(['General, dirty (Gd)', 'General, clean (Gc)', 'Majority', 'Gathered']);
  expect(svg).toContain('×8');
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
});

test('the figure keeps names as text that XML can hold', async () => {
  const svg = await figure(await traceOf('line', { names: [HTML_NAME, 'a&b', '\0\ud800'] }));
  expect(svg).toContain('&#60;/script&#62;');
  expect(svg).toContain('>a&#38;b<');
  expect(svg).toContain('>\ufffd\ufffd<');
});

test('a trace that is cut off, or only a header, still makes a figure that says so', async () => {
  const [header, round] = MINIMAL_TRACE.split('\n');
  expect(await figure(`${header}\n${round}\n{"type":"ro`)).toContain('cut off after round 1');
  expect(titlesIn(await figure(header))).toEqual(['Scalene, clean (Sc)']);
});

test('the command writes the file, and replaces none unasked', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'run.jsonl'), MINIMAL_TRACE);
  writeFileSync(join(cwd, 'run.svg'), 'mine');
  const args = ['export', 'run.jsonl', '--out', 'run.svg', '--json'];
  expect(await gatherbot(args, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(readFileSync(join(cwd, 'run.svg'), 'utf8')).toBe('mine');
  const { stdout } = await gatherbot([...args, '--force'], { cwd });
  expect(JSON.parse(stdout)).toEqual({ out: 'run.svg', format: 'svg', rounds: 2 });
  expect(readFileSync(join(cwd, 'run.svg'), 'utf8')).toMatch(/^<svg /);
});

test('bad input is named, and nothing is written', async () => {
  const folder = scratch();
  const at = (name) => join(folder, name);
  writeFileSync(at('trace.svg'), MINIMAL_TRACE);
  writeFileSync(at('layout.csv'), 'x,y\n0,0\n');
  await expect(exportTrace(at('trace.svg'), at('out.png'))).rejects.toThrow(/\.html or \.svg/);
  await expect(exportTrace(at('trace.svg'), at('trace.svg'), true)).rejects.toThrow(/the trace itself/);
  await expect(exportTrace(at('layout.csv'), at('out.html'))).rejects.toThrow(/not a gatherbot trace/);
  await expect(exportTrace(at('none.jsonl'), at('out.html'))).rejects.toThrow(/no such file/);
  expect(existsSync(at('out.html'))).toBe(false);
});
