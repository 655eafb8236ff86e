import { expect, test } from 'vitest';
import { withCallsInlined } from '../../scripts/optimise/calls.js';
import { withoutCopies } from '../../scripts/optimise/copies.js';
import { flatten } from '../../scripts/optimise/flatten.js';
import { minified } from '../../host/boards/compile/minify.js';
import { withVariablesReused } from '../../scripts/optimise/reuse.js';
import { parseScript } from '../../host/boards/compile/script.js';

function outputOf(code) {
  const said = [];
  new Function('say', `${code};main(2);main(3)`)((...values) => said.push(values));
  return said;
}

const PROGRAMS = {
  'a parameter that is written': 'function f(a){a++;return a}function main(n){var r=f(n);say(r,n)}',
  'an argument that the body changes':
    'var g=1;function f(a){g++;return a}function main(){var r=f(g);say(r)}',
  'an argument that a later one changes': 'function f(a,b){say(a,b)}function main(n){f(n,n++)}',
  'arguments with effects': 'function f(a,b){say(b,a,a)}function main(n){f(n++,n*=2)}',
  'several calls': 'function f(a){var b=a*2;say(b);return b}function main(n){var r=f(n);r=f(r);say(f(1)+r)}',
  'a missing argument': 'function f(a,b){say(a,b)}function main(n){f(n)}',
  "a name that the caller's own hides": 'var g=7;function f(){say(g)}function main(g){f();say(g)}',
  'a name that a catch hides': 'function f(a){try{throw 9}catch(n){say(a,n)}}function main(n){f(n)}',
  'an early return': 'function f(a){if(a>2)return;say(a)}function main(n){f(n);say(0)}',
  'a call in a branch': 'function f(a){say(a);say(1)}function main(n){if(n>2)f(n);else say(0)}',
  'a call that may not run': 'function f(){say(1);return 1}function main(n){var r=n>2&&f();say(r)}',
  'an unset variable in a loop': 'function f(a){var v;if(a)v=a;say(v)}function main(n){for(;n--;)f(n)}',
  'closures made in a loop':
    'var all=[];function f(a){all.push(function(){return a})}function main(n){for(;n--;)f(n);say(all[0]())}',
  'its arguments object': 'function f(a){say(arguments[0])}function main(n){f(n+1)}',
  'a record that is changed': 'function main(n){var o={a:n};o.a++;say(o.a)}',
  'a record that gets out': 'function main(n){var o={a:n,b:1};say(o.a,o)}',
  "a record's method": 'function main(n){var o={a:n,m:function(){return this.a}};say(o.m())}',
  'a copy of what changes later': 'function main(n){var c=n;n++;say(c,n)}',
  'a copy of what a closure changes': 'function main(n){var up=function(){n++};var c=n;up();up();say(c,n)}',
  'a value that the next turn reads': 'function main(n){var a=1;for(;n--;){say(a);var b=n*5;say(b,b)}}',
  'a value that a closure reads':
    'function main(n){var a=n*2,f=function(){return a};say(f());var b=n*5;say(b,b,f(),f())}',
  'a do loop of expressions': 'function main(n){var a=0;do{a+=n;say(a)}while(--n);do say(n++);while(n<2)}',
  'a do loop that breaks': 'function main(n){do{if(n>2)break;say(n)}while(--n)}',
  'an unset variable after a dead one': 'function main(n){var a=n*2;say(a,a);var b;if(n>2)b=n;say(b)}',
};

test.each(Object.entries(PROGRAMS))('flattening keeps the meaning of %s', async (_, code) => {
  const passes = withVariablesReused(parseScript(withoutCopies(withCallsInlined(code, 100))));
  expect(outputOf(passes)).toEqual(outputOf(code));
  expect(outputOf(await minified(code, { optimiser: flatten }))).toEqual(outputOf(code));
});

test('a function that is called once leaves no call, record or variable behind', async () => {
  const code = `var main = (function () {
    function sum(n) { var total = 0; for (; n; n--) total += n; return { total: total, half: total / 2 }; }
    return function (n) { var r = sum(n); say(r.half, r.total); for (var i = 2; i--;) say(i); };
  })()`;
  const flat = await minified(code, { optimiser: flatten });
  expect(outputOf(flat)).toEqual(outputOf(code));
  const { scopes } = parseScript(flat);
  expect(flat).not.toMatch(/total|half/);
  expect(
    scopes.flatMap(({ variables }) => variables).filter(({ defs }) => defs.length > 0).length,
  ).toBeLessThanOrEqual(4);
});
