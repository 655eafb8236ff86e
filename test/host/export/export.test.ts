import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportTrace } from '../../../host/cli/commands/export.js';
import { stillsOf } from '../../../host/export/animation.js';
import { INKS } from '../../../host/export/figure-panel.js';
import { positionsOf } from '../../../host/export/positions.js';
import { figureOf } from '../../../host/export/figure.js';
import { openTrace } from '../../../host/export/open-trace.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { HTML_NAME, MINIMAL_TRACE, traceOf } from '../dashboard/support.js';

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

test('the figure tells robots that sleep from those that look and stay', async () => {
  const panels = (await figure(MINIMAL_TRACE)).split('<svg y=').slice(1);
  const fillsIn = (panel) =>
    [...panel.split('</svg>')[0].matchAll(/r="4.5" fill="([^"]*)"/g)].map(([, fill]) => fill);
  expect(fillsIn(panels[0])).toEqual([INKS.asleep, 'white', INKS.asleep]);
  const [looked] = (await figure(MINIMAL_TRACE.replace('[1]', '[0,1]'))).split('<svg y=').slice(1);
  expect(fillsIn(looked)).toEqual([INKS.text, 'white', INKS.asleep]);
});

test('the figure holds all of a circle that reaches beyond the table', async () => {
  const header = {
    ...JSON.parse(MINIMAL_TRACE.split('\n')[0]),
    robots: [
      [50, 50],
      [1450, 60],
      [700, 90],
    ],
    tableMm: [1500, 400],
  };
  const svg = await figure(JSON.stringify(header));
  const [width, height] = /<svg y="\d+" width="(\d+)" height="(\d+)"/.exec(svg).slice(1).map(Number);
  const [x, y, r] = /<circle cx="([^"]*)" cy="([^"]*)" r="([^"]*)"/.exec(svg).slice(1).map(Number);
  expect(r).toBeGreaterThan(80);
  expect(Math.min(x - r, y - r, width - x - r, height - y - r)).toBeGreaterThan(0);
});

test('a gathering that a robot is missing from says so, in the figure and in the animation', async () => {
  const [header, ...rest] = MINIMAL_TRACE.replaceAll(']]', '],[9,9]]').split('\n');
  const dropped = '{"type":"dropped","robot":3,"cause":"it does not answer"}';
  const recording = await openTrace(Buffer.from([header, dropped, ...rest].join('\n')), 'run.jsonl');
  expect(titlesIn(figureOf(recording)).at(-1)).toBe('3 of 4 gathered');
  expect(figureOf(recording)).toContain('missing: r3');
  expect(stillsOf(recording).at(-1).svg).toContain('3 of 4 gathered; missing: r3');
});

test('a robot that crashed apart from the others is named, and is not missing', async () => {
  const trace = await traceOf('ring', { departures: { crashes: [[0, 1]] } });
  const recording = await openTrace(Buffer.from(trace), 'run.jsonl');
  expect(figureOf(recording)).toContain('crashed: Ada');
  expect(figureOf(recording)).not.toContain('missing');
  expect(stillsOf(recording).at(-1).svg).toContain('Gathered; crashed: Ada');
});

test('positions are a row for each robot and round, in millimetres, and a name is no formula', async () => {
  const trace = MINIMAL_TRACE.replace('"robots"', '"cellMm":0.1,"names":["=1+1","a,b","c"],"robots"');
  const rows = positionsOf(await openTrace(Buffer.from(trace), 'run.jsonl')).split('\n');
  expect(rows.slice(0, 3)).toEqual([
    'round,timeMs,phase,robot,name,xMm,yMm,activated,present',
    "0,0,Sc,0,'=1+1,0,0,0,1",
    '0,0,Sc,1,"a,b",4,0,0,1',
  ]);
  expect(rows.slice(-2)).toEqual(['2,0,Gathered,2,c,0,0,1,1', '']);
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
