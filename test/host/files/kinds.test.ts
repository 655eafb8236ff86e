import { expect, test } from 'vitest';
import { parseConfig } from '../../../host/files/config/config.js';
import { parseKey } from '../../../host/files/config/key-text.js';
import { parseLayout } from '../../../host/files/layout/index.js';
import { parseScript, roundsOf } from '../../../host/files/script.js';
import { parseTrace } from '../../../host/files/trace/read.js';

const KEY = '12e4c0ffee5d7a9b3c81f06e2d4b7a95c3e1f8d60b2a4c7e9f135d8b6a0c2e47';
const READERS = {
  layout: (text) => parseLayout(Buffer.from(text), 'given'),
  config: (text) => parseConfig(text, 'given'),
  script: (text) => roundsOf(parseScript(text, 'given'), ['a']),
  trace: (text) => [...parseTrace(text, 'given')],
  key: (text) => parseKey(text, 'given'),
};

function refusal(read, text) {
  try {
    read(text);
  } catch (error) {
    return error.message;
  }
  throw new Error('It was not refused.');
}

test.each([
  ['key', `${KEY}\n`, 'a fleet key'],
  ['config', '{"robots": [{"name": "a", "address": "c0:00:00:00:00:01"}]}', "a fleet's config"],
  ['layout', 'name,x,y\na,0,0\n', 'a layout'],
  ['trace', '{"type":"header","format":"gatherbot-trace"}\n', 'a trace'],
  [
    'stops',
    '{"format":"gatherbot-stops","version":1,"robots":[{"name":"a","pose":[1,2,0]}]}',
    'the record of where',
  ],
  ['view', '{"xs":[0,4,9],"ys":[0,0,1],"counts":[1,2,1]}', "one robot's view"],
])('a %s is named by every other reader', (kind, text, noun) => {
  for (const [name, read] of Object.entries(READERS))
    if (name !== kind) expect(refusal(read, text), name).toMatch(new RegExp(`^given is ${noun}`));
});

test('a config given as the key is not called damaged, or to be deleted', () => {
  expect(refusal(READERS.key, '{"robots": [{"drive": "dc"}]}')).not.toMatch(/damaged|delete/i);
});

test.each([
  KEY.toUpperCase(),
  KEY.slice(0, 36),
  `# my fleet\n${KEY}\n`,
  `key = ${KEY}`,
  `x,y\n${KEY},1`,
  `{"robots": [], "key": ${KEY}}`,
  `{"robots": 1, "${KEY}": 1}`,
  `{"robots": [{"name": "a", "address": "${KEY}"}]}`,
  `[["${KEY}", 1]]`,
])('no reader quotes the key in %j', (text) => {
  const pieces = Array.from({ length: 57 }, (_, i) => KEY.slice(i, i + 8));
  for (const [name, read] of Object.entries(READERS)) {
    if (name === 'key' && text.length === KEY.length) continue;
    const message = refusal(read, text).toLowerCase();
    expect([message.includes('given'), pieces.filter((piece) => message.includes(piece))], message).toEqual([
      true,
      [],
    ]);
  }
});
