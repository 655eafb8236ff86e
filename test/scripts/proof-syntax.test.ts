import { expect, test } from 'vitest';
import { coqTermOf } from '../../scripts/proof/syntax.js';
import { coreSource } from '../shared/comparisons.js';

const scriptOf = (body, setup = '') => `var gatherR2=function(){${setup}return function(a){${body}}}();`;

test('the built core has only syntax that the proof knows', () => {
  expect(coqTermOf(coreSource)).toMatch(/^\(Script \[/);
});

test('a script becomes its term', () => {
  const term = coqTermOf(scriptOf('for(c=5e3;a[c--];);return f(!a)', 'function f(b){return b-1-b}var c;'));
  expect(term.replace(/\s+/g, ' ')).toBe(
    '(Script [("f", (Function ["b"] (Return (Binary Minus (Binary Minus (Read "b") (Literal 1)) (Read "b"))))) ] ' +
      '(Var "c") (Function ["a"] (Then (Then (Do (Assign "c" (Literal 5000))) ' +
      '(While (Item (Read "a") (Postfix Minus "c")) Skip)) (Return (Call "f" [(Not (Read "a"))])))))',
  );
});

test.each([
  ...[
    'a===1',
    'a>>1',
    'a+=1',
    'a-=a++',
    'a[0]++',
    '+a',
    'typeof a',
    'a.b',
    'a.b=1',
    'a.pop()',
    'a[0](1)',
    'this',
  ],
  ...[
    '.5',
    '010',
    '0x10',
    '9007199254740992',
    '"1"',
    'true',
    'null',
    '/a/',
    '[,1]',
    '({})',
    'new a',
    '(function(){})',
  ],
  ...[
    'a.splice(0,2)',
    'a.push(1,2)',
    'Math.abs(a)',
    'Math.max.apply(a,a)',
    'var Math',
    'arguments[0]',
    'eval(a)',
  ],
  ...[
    'if(a);else;',
    'while(a);',
    'for(;;);',
    'for(;a;a--);',
    'for(var b;a;);',
    'for(;a;)break',
    'return',
    'throw a',
  ],
  ...['try{}finally{}', 'function b(){}', 'switch(a){}', 'with(a);', 'b:;'],
])('%s is refused', (body) => {
  expect(() => coqTermOf(scriptOf(body))).toThrow(/has no syntax for ".+", at byte \d+/);
});

test.each([
  `${scriptOf('')}gatherR2=0`,
  scriptOf('').replace('gatherR2', 'other'),
  scriptOf('').replace('}();', '}(1);'),
  scriptOf('').replace('function(a)', 'function(a,a)'),
  scriptOf('').replace('function(a)', 'function b(a)'),
  scriptOf('', 'function f(){}function f(){}'),
  scriptOf('', 'var b;function f(){}'),
])('so is the script %s', (script) => {
  expect(() => coqTermOf(script)).toThrow(/has no syntax/);
});
