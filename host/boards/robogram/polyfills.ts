// Built-ins that a board lacks, or gets wrong. The host checks a board's answers by running the same code, so the two
// must agree: Espruino rounds halves away from zero, takes roots and powers through exp and log, and sorts unstably.

/** `__name` replaces each member in POLYFILLED. The minifier drops those that go unused. */
export const POLYFILLS = `
function __round(x) {
  var below = Math.floor(x);
  return x - below < 1 / 2 ? below : below + 1;
}

// One step of Newton's method makes the root of a perfect square exact.
function __sqrt(x) {
  var root = Math.sqrt(x);
  return root && isFinite(root) ? (root + x / root) / 2 : root;
}

function __pow(x, y) {
  if (y === 1 / 2) return __sqrt(x);
  if (y % 1 !== 0) return Math.pow(x, y);
  for (var power = 1, n = Math.abs(y); n; n = Math.floor(n / 2), x *= x) if (n % 2) power *= x;
  return y < 0 ? 1 / power : power;
}

function __sorter(items) {
  return function (compare) {
    if (!Array.isArray(items) && !compare) return items.sort();
    for (var i = 1; i < items.length; i++) {
      var item = items[i], j = i;
      while (j && (compare ? compare(items[j - 1], item) > 0 : '' + items[j - 1] > '' + item)) {
        items[j] = items[j - 1];
        j--;
      }
      items[j] = item;
    }
    return items;
  };
}

// It takes the root itself: one more call would cost a board a seventh of its stack.
function __hypot() {
  for (var all = arguments, sum = 0, i = all.length; i--; ) sum += all[i] * all[i];
  i = Math.sqrt(sum);
  return i && isFinite(i) ? (i + sum / i) / 2 : i;
}

function __cbrt(x) {
  var root = Math.pow(Math.abs(x), 1 / 3) * (x < 0 ? -1 : 1);
  return root && isFinite(root) ? root - (root - x / (root * root)) / 3 : root;
}

function __log(x, base) {
  var log = Math.log(x) / Math.log(base), whole = Math.floor(log + 1 / 2);
  return isFinite(log) && __pow(base, whole) === x ? whole : log;
}
function __log2(x) { return __log(x, 2); }
function __log10(x) { return __log(x, 10); }
function __log1p(x) { return 1 + x === 1 ? x : (Math.log(1 + x) * x) / (1 + x - 1); }
function __expm1(x) { return Math.abs(x) < 1 / 1e5 ? x + (x * x) / 2 : Math.exp(x) - 1; }
function __sinh(x) { return (Math.exp(x) - Math.exp(-x)) / 2; }
function __cosh(x) { return (Math.exp(x) + Math.exp(-x)) / 2; }
function __tanh(x) { return Math.abs(x) > 20 ? (x < 0 ? -1 : 1) : 1 - 2 / (Math.exp(2 * x) + 1); }
function __asinh(x) { return Math.log(Math.abs(x) + Math.sqrt(x * x + 1)) * (x < 0 ? -1 : 1); }
function __acosh(x) { return x < 1 ? NaN : Math.log(x + Math.sqrt(x * x - 1)); }
function __atanh(x) { return Math.log((1 + x) / (1 - x)) / 2; }
function __trunc(x) { return x < 0 ? Math.ceil(x) : Math.floor(x); }
function __fround(x) { return new Float32Array([x])[0]; }
function __imul(a, b) { return ((a & 65535) * (b | 0) + (((a >> 16) * (b & 65535)) << 16)) | 0; }
function __clz32(x) { return (x >>>= 0) ? 32 - x.toString(2).length : 32; }

function __isFinite(x) { return typeof x === 'number' && isFinite(x); }
function __isNaN(x) { return typeof x === 'number' && isNaN(x); }
function __isInteger(x) { return typeof x === 'number' && isFinite(x) && Math.floor(x) === x; }
function __isSafeInteger(x) { return __isInteger(x) && Math.abs(x) <= 9007199254740991; }
var __EPSILON = 1 / 4503599627370496, __MAX_SAFE_INTEGER = 9007199254740991, __MIN_SAFE_INTEGER = -9007199254740991;

function __from(items, map) {
  for (var all = [], i = 0; i < items.length; i++) all.push(map ? map(items[i], i) : items[i]);
  return all;
}`;

const members = (owner: string, names: string): string[] =>
  names.split(/\s+/).map((name) => `${owner}.${name}`);

export const POLYFILLED: ReadonlySet<string> = new Set([
  ...members('Math', 'round sqrt pow hypot cbrt log2 log10 log1p expm1 trunc fround imul clz32'),
  ...members('Math', 'sinh cosh tanh asinh acosh atanh'),
  ...members('Number', 'isFinite isNaN isInteger isSafeInteger EPSILON MAX_SAFE_INTEGER MIN_SAFE_INTEGER'),
  'Array.from',
]);
