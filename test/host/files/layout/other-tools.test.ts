import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../../host/files/layout/index.js';
import { publicData, publicDataTest } from '../../../support/needs.js';

const parse = (text, options?) => parseLayout(Buffer.from(text), 'a.txt', options);
const ROBOTS = [
  [300, 250],
  [1200, 200],
  [620, 820],
];
const PAIRS = '[[300, 250], [1200, 200], [620, 820]]';
const listOf = (robotAt) => JSON.stringify({ agents: ROBOTS.map(([x, y]) => robotAt(x, y)) });
const TSP =
  'NAME : three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 3.0e+02 250\n2 1200 200\n 3  620 820\n';

test.each([
  ['pandas', ',0,1\n0,300.0,250.0\n1,1200.0,200.0\n2,620.0,820.0\n'],
  ['pandas, filtered', ',0,1\n4,300,250\n7,1200,200\n9,620,820\n'],
  ['pandas, saved twice', 'Unnamed: 0,0,1\n0,300,250\n1,1200,200\n2,620,820\n'],
  ['pandas, through a spreadsheet', ',0.00E+00,1.00E+00,\n0,300,250,\n1,1200,200,\n2,620,820,\n'],
  ['full-width brackets', '（300，250）\n（1200，200）\n（620，820）'],
  ['pandas with names', ',0,1\na,300,250\nb,1200,200\nc,620,820\n'],
  ['pandas with a named index', 'robot,0,1\na,300,250\nb,1200,200\nc,620,820\n'],
  ['pandas with tabs', '\t0\t1\n0\t300\t250\n1\t1200\t200\n2\t620\t820\n'],
  ['pandas with decimal commas', ';0;1\n0;300,0;250,0\n1;1200,0;200,0\n2;620,0;820,0\n'],
  ['pandas with no index', '0,1\n300.0,250.0\n1200.0,200.0\n620.0,820.0\n'],
  ['pandas, printed', '        0      1\n0   300.0  250.0\n1  1200.0  200.0\n2   620.0  820.0\n'],
  ['pandas, transposed', ',0,1,2\nx,300,1200,620\ny,250,200,820\n'],
  ['pandas as JSON', '{"x":{"0":300,"1":1200,"2":620},"y":{"0":250,"1":200,"2":820}}'],
  ['pandas as JSON, with no header', '{"0":{"0":300,"1":1200,"2":620},"1":{"0":250,"1":200,"2":820}}'],
  ['pandas as records, with no header', '[{"0":300,"1":250},{"0":1200,"1":200},{"0":620,"1":820}]'],
  ['pandas by index', '{"0":{"0":300,"1":250},"1":{"0":1200,"1":200},"2":{"0":620,"1":820}}'],
  ['pandas as Markdown', '|    |    x |   y |\n|---:|-----:|----:|\n|0|300|250|\n|1|1200|200|\n|2|620|820|'],
  ['NetLogo', 'who,xcor,ycor\n0,300,250\n1,1200,200\n2,620,820\n'],
  ['pandas as split JSON', '{"columns":["y","x"],"index":[0,1,2],"data":[[250,300],[200,1200],[820,620]]}'],
  ["R's write.csv", '"","V1","V2"\n"1",300,250\n"2",1200,200\n"3",620,820\n'],
  ["R's write.table", '"x" "y"\n"1" 300 250\n"2" 1200 200\n"3" 620 820\n'],
  ["MATLAB's writetable", 'Var1,Var2\n300,250\n1200,200\n620,820\n'],
  ['a count', '3\n300, 250\n1200, 200\n620, 820\n'],
  ['a count under a header', 'x,y\n3\n300, 250\n1200, 200\n620, 820\n'],
  ['qhull', '2\n3\n300 250\n1200 200\n620 820\n'],
  ['TSPLIB', `${TSP}EOF\n`],
  ['TSPLIB with more sections', `${TSP}DEMAND_SECTION\n1 0\n2 5\n3 7\n`],
  ['GeoGebra', 'A = (300, 250)\nB = (1200, 200)\nM = (620, 820)\n'],
  ['GeoGebra in German', 'A(300,0 | 250)\nB(1200 | 200,0)\nC(620 | 820)\n'],
  ['semicolons in brackets', '(300,0; 250,0)\n(1200,0; 200,0)\n(620,0; 820,0)\n'],
  ['a numbered list', 'Starts (x, y):\n1. (300, 250)\n2. (1200, 200)\n3. (620, 820)\n'],
  ['Python', 'robots = [(300, 250), (1200, 200), (620, 820)]  # 3 of them'],
  ['a Python dict', '{0: (300, 250), 1: (1200, 200), 2: (620, 820)}'],
  ['Python dicts', "[{'y': 250, 'x': 300}, {'y': 200, 'x': 1200}, {'y': 820, 'x': 620}]"],
  ['named tuples', '[Point(x=300, y=250), Point(x=1200, y=200), Point(x=620, y=820)]'],
  ['NumPy, printed', '[[ 300.  250.]\n [1200.  200.]\n [ 620.  820.]]'],
  ["NumPy's repr", 'array([[ 300.,  250.],\n [1200.,  200.],\n [ 620.,  820.]], dtype=float32)'],
  ["NumPy's scalars", '[(np.float64(300.0), np.int64(250)), (1200, 200), (620, 820)]'],
  ['JavaScript', '[\n  { x: 300, y: 250 },\n  { x: 1200, y: 200 },\n  { x: 620, y: 820 }\n]'],
  ['Java', '[java.awt.Point[x=300,y=250], java.awt.Point[x=1200,y=200], java.awt.Point[x=620,y=820]]'],
  ['Mathematica', '{{300, 250}, {1200, 200}, {620, 820}}'],
  ['MATLAB', 'P = [300 250; 1200 200; 620 820];'],
  ['MATLAB with commas', '[300,250;1200,200;620,820]'],
  ['WKT points', 'MULTIPOINT ((300 250), (1200 200), (620 820))'],
  ['a WKT polygon', 'POLYGON ((300 250, 1200 200, 620 820, 300 250))'],
  ['a GeoJSON polygon', '{"type":"Polygon","coordinates":[[[300,250],[1200,200],[620,820],[300,250]]]}'],
  ['JSON under another name', `{"speed": 1, "size": [1500, 1000], "initial_positions": ${PAIRS}}`],
  ['JSON beside a count', `{"robots": 3, "positions": ${PAIRS}}`],
  ['nested JSON', '{"world": {"units": "cm", "swarm": {"starts": [[30, 25], [120, 20], [62, 82]]}}}'],
  ['a unit in the key', '{"starts_m": [[0.3, 0.25], [1.2, 0.2], [0.62, 0.82]]}'],
  [
    'other keys',
    '{"bots":[{"px":300,"py":250},{"x_position":1200,"y_position":200},{"coords":[620,820],"v":[1,1]}]}',
  ],
  ['poses', listOf((x, y) => ({ id: x, pose: { x, y, theta: 0 } }))],
  [
    "ROS's poses",
    listOf((x, y) => ({ pose: { position: { x, y, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } } })),
  ],
  ['a place beside a velocity', listOf((x, y) => ({ velocity: { x: 1, y: 2 }, place: { x, y } }))],
  ['GeoJSON points', listOf((x, y) => ({ geometry: { type: 'Point', coordinates: [x, y] } }))],
  ['a GeoJSON feature', `{"features": [{"geometry": {"type": "MultiPoint", "coordinates": ${PAIRS}}}]}`],
  ["a view's lists", '{"xs": [300, 1200, 620], "ys": [250, 200, 820]}'],
  ['two lists, one for each axis', '{"x": [300, 1200, 620], "y": [250, 200, 820]}'],
])('reads %s', (_, text) => expect(parse(text).robots).toEqual(ROBOTS));

const FILES = [
  'dataframe.csv',
  'count-first.txt',
  'three.tsp',
  'named-pairs.txt',
  'settings.json',
  'states.json',
];

publicDataTest('layouts').each(FILES)('reads %s', (name) => {
  const layout = parseLayout(readFileSync(publicData(`layouts/${name}`)), name);
  expect(layout).toMatchObject({ robots: ROBOTS, notes: [] });
});

test('two robots called 0 and 1 are no columns', () => {
  for (const text of ['{"0": [300, 250], "1": [1200, 200]}', '{"0": {"x": 300, "y": 250}, "1": [1200, 200]}'])
    expect(parse(text)).toMatchObject({ robots: ROBOTS.slice(0, 2), names: ['0', '1'] });
});

test("takes a pair's name, but not its type's", () => {
  expect(parse('A = (0, 0)\nB_1 = Point(1, 2)').names).toEqual(['A', 'B_1']);
  expect(parse('[Point(0, 0), Point(1, 2)]').names).toEqual(['r0', 'r1']);
});

test('a first robot that looks like column numbers stays among small coordinates, with a note', () => {
  expect(parse('0,1\n5,5\n9,0')).toMatchObject({
    robots: [
      [0, 1],
      [5, 5],
      [9, 0],
    ],
    notes: [expect.stringMatching(/read as a robot/)],
  });
});

test.each([
  ['0,1\n300,250\n1200,200\n620,820', [0, 1], /Line 1 is read as a robot. If it is the columns' numbers/],
  ['1,2\n300,250\n1200,200\n620,820', [1, 2], /Line 1 is read as a robot/],
  ['3 2\n300 250\n1200 200\n620 820', [3, 2], /Line 1 is read as a robot. If it is a count/],
])('%j opens as four robots, as it first did', (text, first, note) => {
  expect(parse(text)).toMatchObject({ robots: [first, ...ROBOTS], notes: [expect.stringMatching(note)] });
});

const IN_CM = '"robots": [[30, 25], [120, 20], [62, 82]]';

test.each([
  [`{"meta": {"units": "cm"}, ${IN_CM}}`, /in cm, as "meta.units" says/],
  [`{${IN_CM}, "units": {"length": "cm", "angle": "deg"}}`, /in cm, as "units.length" says/],
  [`{"lengthUnit": "cm", "camera": {"unit": "px"}, ${IN_CM}}`, /in cm, as "lengthUnit" says/],
  [`{"camera": {"units": "m"}, "robots": ${PAIRS}}`, /in mm, not in the unit of "camera.units"/],
  [`// in cm\n{"robots": ${PAIRS}}`, /Line 1 mentions "cm"/],
  [`{"about": "Starts, in metres", "robots": ${PAIRS}}`, /mentions "metres"/],
  ['x,y\n300,250\n1200,200\n620,820\n# all in m', /Line 5 mentions "m"/],
  [
    ' ,Area,XM,YM\n1,8,300,250\n2,7,1200,200\n3,8,620,820',
    /"XM" and "YM" are read as x and y in millimetres/,
  ],
  ['xm,ym\n0.3,0.25\n1.2,0.2\n0.62,0.82', /in metres/],
  ['XCM,YCM\n30,25\n120,20\n62,82', /in centimetres/],
  ['frame,x,y\n7,300,250\n7,1200,200\n7,620,820\n8,1,1\n8,2,2\n8,3,3', /3 rows where "frame" is "7"/],
  ['t,id,x,y\n0,a,300,250\n1,a,1,1\n0,b,1200,200\n1,b,2,2\n0,c,620,820', /3 rows where "t" is "0"/],
])('says what it took from %j', (text, note) => {
  expect(parse(text)).toMatchObject({ robots: ROBOTS, notes: [expect.stringMatching(note)] });
});

test.each([
  ' ,X,Y,XM,YM\n1,300,250,1,1\n2,1200,200,2,2\n3,620,820,3,3',
  'xm,ym,x,y\n1,1,300,250\n2,2,1200,200\n3,3,620,820',
  'name,round,x,y\nm,1,300,250\ncm,1,1200,200\nc,2,620,820',
  '# A 2 m table\ndot((300,250));\ndot((1200,200));\ndot((620,820));',
])('has no doubt about %j', (text) => expect(parse(text)).toMatchObject({ robots: ROBOTS, notes: [] }));

test.each([
  ['x,y\n300,250\n1200,200\n620,820\n2120,1270', [/Line 5 is the sum/]],
  ['name,x,y\nSumme,2120,1270\na,300,250\nb,1200,200\nc,620,820', [/Line 2 is the sum/]],
  ['x,y\n300,250\n1200,200\n620,820\n706.67,423.33', [/Line 5 is the mean/]],
  ['x,y\n0,0\n100,0\n0,100\n100,100', []],
  ['x,y\n0,0\n90,0\n0,90\n30,30', []],
])('a row of %j that may be a summary stays a robot', (text, notes) => {
  const layout = parse(text);
  expect([layout.robots.length, layout.notes]).toEqual([4, notes.map((note) => expect.stringMatching(note))]);
});

test.each([
  ['450,000 pasted points', '(1, 2), '.repeat(450_000), /too many robots/],
  ['3 million commas', ','.repeat(3e6), /over 400,000 values/],
  ['a long row', '1,'.repeat(10_002), /too many robots/],
  ['a long JSON list', `[${'[1,2],'.repeat(450_000)}]`, /over 400,000 values/],
  ['a long TSPLIB instance', `NODE_COORD_SECTION\n${'1 2 3\n'.repeat(10_001)}`, /too many robots/],
])('refuses %s by its size', (_, text, message) => expect(() => parse(text)).toThrow(message));

test.each([
  ['name,x,y\na,300,250\nb,1200,200\nc,620,820\n,2120,1270', /line 5: .* no name, and is the sum/],
  [',x,y\n0,300,250\n1,1200,200\n2,620,820\n\n,707,423', /line 6: .* no name, and is the mean/],
  ['name,x,y\na,300,250\nb,1200,200\nc,620,820\n,2120,1270\n,707,423', /line 5: .* the sum/],
  [
    'dot((3,2));\nlabel("A", (3.1,2.2));\ndot((9,2));\nlabel("B", (9.1,2.2));',
    /line 2: both "dot" and "label"/,
  ],
  ['\\fill (3,2);\n\\fill (9,2);\n\\node at (3.1,2.2);', /line 3: both .*fill" and .*node"/],
  ['dot(3,2)\ntext(3.1,2.2)\ndot(9,2)\ntext(9.1,2.2)', /line 2: both "dot" and "text"/],
  [`{"meta": {"units": "px"}, ${IN_CM}}`, /"px" is not a known unit/],
  [`{"meta": {"units": "cm"}, "info": {"unit": "m"}, ${IN_CM}}`, /"meta.units" and "info.unit" differ/],
  ['robots:\n  - id: 1\n    at: [0.3, 0.25, 0]\n', /a.txt is a YAML file/],
  ['[[robot]]\nx = 1\ny = 2\n', /a.txt is a TOML/],
  ['<?xml version="1.0"?>\n<argos><body position="1,2,0"/></argos>', /a.txt is an XML file/],
  ['4\n300 250\n1200 200\n620 820', /counts 4 robots where 3 follow/],
  [',0,1\n0,300,250\n1,,200\n2,620,820', /line 3: x is missing/],
  ['1 300,250\n2 120,200\n3 620,820', /could be one number/],
  ['300,250,\n1,1200,200\n2,620,820', /line 2: .* more numbers/],
  [TSP.replace(': 3', ': 4'), /dimension is 4/],
  [TSP.replace('EUC_2D', 'GEO'), /not in a plane/],
  ['(300, 250)\n1200, 200\n(620, 820)', /line 2: "1200" belongs to no pair/],
  ['[[ 300.  250.]\n ...\n [ 620.  820.]]', /line 2: "..." belongs to no pair/],
  ['(300, 250)\n(1,200, 200)', /line 2: x and y cannot be told/],
  ['[(300, 250), (None, None)]', /cannot be told from "None, None"/],
  ['size = (1500, 1000)\nA = (300, 250)', /"size" looks like a setting/],
  ['starts = [(0, 0), (1, 2)]\ngoal = (5, 5)', /line 2: a second list/],
  ['a = [(0, 0), (1, 2)]\nb = [(5, 5), (6, 6)]', /line 2: a second list/],
  ['# in cm\nA = (30, 25)\nB = (120, 20)', /mentions "cm"/],
  [`{"robots": 5, "obstacles": ${PAIRS}}`, /"obstacles" is the only list/],
  ['{"0":{"0":300,"1":1200},"1":{"0":250,"1":200}}', /no list of robots/],
  ['{"size": [1500, 1000], "a": [0, 0], "b": [5, 5]}', /"size" looks like a setting/],
])('refuses %j', (text, message) => expect(() => parse(text)).toThrow(message));

const above = (text, header) => `${header}\n${text}`;
const inPlace = (text, header) => text.replace(/.*/, header);

test.each([
  ['1 300 250\n2 1200 200\n3 620 820', /header above it .* "(.*)"/, above],
  ['300;250;0\n1200;200;0\n620;820;0', /header above it .* "(.*)"/, above],
  ['a\t300\t250\t1\nb\t1200\t200\t1\nc\t620\t820\t1', /header above it .* "(.*)"/, above],
  ['east,north\n300,250\n1200,200\n620,820', /Replace it with "(.*)"/, inPlace],
  ['My own robots\n300 250\n1200 200\n620 820', /Replace it with "(.*)"/, inPlace],
  ['# in cm\n30 25\n120 20\n62 82', /header: "(.*?)"/, inPlace],
  ['300,1200,620\n250,200,820', /put (x) and y in front/, (text) => `x,${text.replace('\n', '\ny,')}`],
  [
    `{"starts": ${PAIRS}, "walls": [[0, 0], [9, 9]]}`,
    /call it "(.*)"/,
    (text, key) => text.replace('starts', key),
  ],
  [listOf((x, y) => ({ where: [x, y] })), /both "(.*)"/, (text, key) => text.replaceAll('where', key)],
  [
    listOf((east, north) => ({ east, north })),
    /coordinates "(x)" and "y"/,
    (text) => text.replaceAll('east', 'x').replaceAll('north', 'y'),
  ],
])('the advice for %j works', (text, advice, follow) => {
  let message = '';
  try {
    parse(text);
  } catch (error) {
    message = error.message;
  }
  expect(message).toMatch(advice);
  expect(parse(follow(text, advice.exec(message)[1])).robots).toEqual(ROBOTS);
});

test('fitting keeps the shape, and parts the robots that rounding merged', () => {
  const fit = { tableMm: [1500, 1000], marginMm: 100 };
  expect(parse('0.1 0.25\n0.9 0.3\n0.4 0.8\n0.3 0.35', { fit })).toMatchObject({
    robots: [
      [190, 115],
      [1310, 185],
      [610, 885],
      [470, 255],
    ],
    notes: ['The layout is scaled by 1400, to fit 1500 x 1000 mm.'],
  });
  expect(parse('x,y\n0,0\n90000,0\n0,0', { fit }).robots).toEqual([
    [120, 500],
    [1380, 500],
    [120, 500],
  ]);
});
