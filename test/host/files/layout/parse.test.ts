import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../../host/system/errors.js';
import { formatLayout, MAX_LAYOUT_BYTES, parseLayout } from '../../../../host/files/layout/index.js';

const parse = (text, options?) => parseLayout(Buffer.from(text), 'a.txt', options);

describe('every way of saving the same robots', () => {
  const robots = [
    [0, 0],
    [1251, -40],
    [300, 70],
  ];

  test.each([
    ['a plain CSV', 'x,y\n0,0\n1250.5,-40\n300,70\n'],
    ['no header', '0,0\n1250.5,-40\n300,70'],
    ['no header, and names first', 'a,0,0\nb,1250.5,-40\nc,300,70'],
    ['no header, and names last', '0,0,a\n1250.5,-40,b\n300,70,c'],
    ['no header, under a title', '3 robots\n0,0\n1250.5,-40\n300,70'],
    ['UTF-16 with tabs and CRLF', Buffer.from('\ufeffX\tY\r\n0\t0\r\n1250.5\t-40\r\n300\t70\r\n', 'utf16le')],
    ['semicolons and decimal commas', 'x;y\n0;0\n1250,5;-40\n300;70'],
    ['the same with no header', '0,0;0,0\n1250,5;-40,0\n300,0;70,0'],
    ['quoted decimal commas', 'x,y\n0,0\n"1250,5",-40\n300,70'],
    ['thousands', 'x;y\n0;0\n1.250,5;−40\n300;70'],
    ["Excel's sep line", 'sep=;\r\nx;y\r\n0;0\r\n1 250,5;-40\r\n300;70'],
    ['a title and blank rows', 'Robots; x, y and more,,\n,,\nx,y,\n0,0,\n\n1250.5,-40,\n,,\n300,70,\n'],
    ['other columns, in any order', ',Y,x error,X,colour\n0,0,9,0,red\n1,-40,9,1250.5,\n2,70,9,300,"a,b"'],
    ['units in the header', 'Pos X (cm),y_m\n0,0\n125.05,-0.04\n30,0.07'],
    ['units under the header', 'x,y\ncm,cm\n0,0\n125.05,-4\n30,7'],
    ['a column of units', 'x,y,unit\n0,0,m\n1.2505,-0.04,m\n30,7,cm'],
    ['units on the numbers', 'x,y\n0,0\n1.2505 m,-4cm\n300 mm,70'],
    ["NumPy's savetxt", '# x y\n0.0e+00 0.0e+00\n1.2505e+03 -4.0e+01\n3.0e+02  7.0e+01\n'],
    ['comments', '# Monday\nx,y\n0,0\n#5,5\n1250.5,-40\n# the last, at last\n300,70'],
    ['a code fence', '```csv\nx,y\n0,0\n1250.5,-40\n300,70\n```\n'],
    ['JSON pairs', '[[0,0],[1250.5,-40],[300,70]]'],
    ['JSON objects', '{"Robots":[{"X":0,"Y":0},{"x":"1250,5","y":-40},{"y":70,"x":300,"tags":[1]},]}'],
    ['JSON with units', '// Monday\n{"units":"cm","robots":[[0,0],[125.05,-4],[30,7]]}'],
    ['JSON by name', '{"a":[0,0],"b":{"position":[1250.5,-40]},"c":{"positionCm":{"x":30,"y":7}}}'],
  ])('%s', (_, text) => expect(parse(text)).toMatchObject({ robots, notes: [] }));
});

test.each([
  ['x,y\n0,0\n\n1,NaN', /line 4: y is "NaN", which is not a finite/],
  ['x,y\n1e999,0', /line 2: x .* not a finite/],
  ['x,y\n0x10,0', /line 2: x is "0x10", which is not a number/],
  ['x,y\n0,0\n#DIV/0!,5', /line 3: x is "#DIV\/0!"/],
  ['#N/A,5\n0,0', /line 1/],
  ['x,y\n0,\n', /line 2: y is missing/],
  ['x,y\n1,5,2,5', /line 2: there are 4 values .* semicolons/],
  ['x;y\n0;0\n1.250;5', /line 3: "1.250" could mean 1250 or 1.25/],
  ['x,y\n"1,250",5', /line 2: "1,250" could mean/],
  ['1,0,0\n2,5,5', /line 1: .* 3 numbers.* header/],
  ['north,east\n0,0', /line 1: "north, east" is neither/],
  ['x (px),y (px)\n0,0', /line 1: the unit of "x \(px\)"/],
  ['x (cm),y\n0,0', /only one of x and y has a unit/],
  ['x (cm),y (cm)\n1 m,0', /line 2: x is given in two/],
  ['Positions in cm\nx,y\n0,0', /line 1: this line mentions "cm"/],
  ['x,y,X\n0,0,1', /line 1: "x" and "X" mean the same/],
  ['5,5\nx,y\n0,0', /line 1: a position comes before the header/],
  ['name,x,y\na,1,1\nTotal,1,1', /line 3: "Total" looks like a summary/],
  ['name,x,y\na,1,1\n"b,1,1\nc,2,2', /line 3: a quotation mark/],
  [`name,x,y\n${'a'.repeat(101)},1,1`, /line 2: the name is over 100/],
  [' \n', /empty/],
  ['[[0,0],\n[NaN,1]]', /line 2: NaN is not a finite/],
  ['[[0,0],\n[1e999,1]]', /line 2: x .* not a finite/],
  ['[[0,0],\n[true,1]]', /line 2: x is "true"/],
  ['[[0,0],\n[1,2,3]]', /line 2: .* a list of 3/],
  ['[[0,0],\n[1,2]', /line 2: this is not valid JSON/],
  ['[{"x":1,"y":2,"x":3}]', /mean the same/],
  ['{"x":[1,2],"y":[3,4]}', /no list of robots/],
  ['{"format":"gatherbot-layout","version":2,"robots":[]}', /up to version 1/],
  ['{"type":"header"}\n{"type":"end"}', /is a trace/],
])('refuses %j', (text, message) => expect(() => parse(text)).toThrow(message));

test('refuses what is too large to be a layout', () => {
  expect(() => parse(Buffer.alloc(MAX_LAYOUT_BYTES + 1, '1'))).toThrow('too large');
  expect(() => parse('1,1\n'.repeat(30_000))).toThrow('too many robots');
  expect(() => parse('['.repeat(100_000))).toThrow('nested too deeply');
});

test('rounds halves towards +infinity on the grid, and nothing in the plane', () => {
  const text = 'x,y\n0.5,-0.5\n-1.5,2.5\n7.49,-7.51';
  expect(parse(text).robots.flat()).toEqual([1, 0, -1, 3, 7, -8]);
  expect(parse(text, { cellMm: 5 }).robots.flat()).toEqual([0, 0, 0, 1, 1, -2]);
  expect(parse(text, { space: 'plane' }).robots.flat()).toEqual([0.5, -0.5, -1.5, 2.5, 7.49, -7.51]);
});

test('says which robots rounding merges, but not which were together already', () => {
  const { notes } = parse('name,x,y\na,0.2,0\nb,0,0.3\nc,9,9\nd,9,9');
  expect(notes).toEqual([
    'Rounding to 1 mm cells merges "a" and "b" into one tower, on cell (0, 0).',
    { text: 'The layout is tiny.', cause: 'rounding-merges' },
  ]);
});

test('reads names and headings', () => {
  expect(parse('id,Name,x,y,Heading (°)\n7,Zoë,0,0,90\n8,,1,1,')).toMatchObject({
    names: ['Zoë', 'r1'],
    headingsRad: [Math.PI / 2, 0],
  });
});

test.each([
  ['x,y,heading\n0,0,90', /no unit were ignored/],
  ['name,x,y\n#1,0,0', /Line 2 starts with #/],
  [Buffer.from('name,x,y\nZoë,0,0', 'latin1'), /Windows-1252/],
])('says what it had to assume (%#)', (text, note) => {
  expect(parse(text)).toMatchObject({ robots: [[0, 0]], notes: [expect.stringMatching(note)] });
});

test.each(['csv', 'json'])('reads back the %s that it writes', (format) => {
  const names = ['=1+1', '-a', 'a,"b"', 'x', 'y;1;2', '12', '<b>\nc'];
  const layout = {
    names,
    robots: names.map((_, i) => [-1001 * i - 1, 3 * i]),
    cellMm: 0.125,
    headingsRad: names.map((_, i) => i + 0.125),
  };
  expect(parse(formatLayout(layout, format), layout)).toEqual({ ...layout, notes: [] });
});

test('keeps a name from becoming a formula', () => {
  expect(formatLayout({ names: ['=A1'], robots: [[-5, 0]], cellMm: 1 })).toBe("name,x,y\n'=A1,-5,0\n");
});

test('any text gives finite positions or a message', () => {
  const pieces = [
    ...'xy,;\t "\n#[]{}:.-015',
    'cm',
    'name',
    '"x":',
    '"y":',
    'x,y\n',
    '1,2\n',
    '[1,2]',
    'null',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 16 }).map((parts) => parts.join(''));
  const isHandled = (input) => {
    try {
      return parse(input).robots.flat().every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(text, isHandled), { seed: 1, numRuns: 300 });
});
