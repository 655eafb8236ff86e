// Small programs in the syntax of proof/JavaScript.v. Each is the body of a function (xs, ys, counts, c).
import { randomInt } from '../../host/model/random.js';

export const VIEW = { xs: [3, -7, 32767, -7], ys: [0, 5, -32767, 2], counts: [1, 2, 2, 1], cell2: 5 };

export const scriptOf = (body) =>
  'var gatherR2=function(){' +
  'function minus(a,b){return a-b}function count(c){return s=s+c}function grow(a){return a.push(9)}' +
  'function nested(a){return minus(a,1)}function silent(a){a}' +
  `var unset,s=-1;return function(xs,ys,counts,c){${body}}}();`;

/** Each is called twice, so the shared variable `s` shows what lasts. */
export const MEANINGFUL = [
  // Numbers
  'return[0,512,5e13,33554432,9007199254740991,-c,- -c]',
  'return 1/3+1/7',
  'return 1/10-3/7*c',
  'return 9007199254740991+2',
  'return 9007199254740991+4',
  'return -9007199254740991-2',
  'return 2147483647*2147483645',
  'return 94906267*94906265',
  'return[2147483647+1,-2147483647-2,65536*32768,-65536*32768,-(-2147483647-1)]',
  'var x=1,i=1074;for(;i--&&i>100;)x=x/2;return x/3/9007199254740991/1125899906842624',
  'return[0*-c+0,-0,6/3,0/-c]',
  'return[7%3,-7%3,7%-3,-7%-3,6%3,(-2147483647-1)%-1,5%(-2147483647-1),9007199254740991%33554432,-70368744177663%2147483649]',
  'return[1<<0,1<<31,3<<31,-1<<23,511<<23,256<<23,9007199254740991<<7,-4503599627370497<<7,6/3<<6/2]',
  ...['<', '<=', '>', '>=', '==', '!='].map(
    (op) =>
      `return[1${op}2?1:0,2${op}2?1:0,3${op}2?1:0,1/3${op}1/3?1:0,6/3${op}2?1:0,0*-1${op}0/-1?1:0,5e13${op}5e13+1/64?1:0]`,
  ),
  // Truth and order of evaluation
  'return!0',
  'return[!c?1:0,!(1/3)?1:0,!(0/-1)?1:0,!!c?1:0]',
  'var x=0;return[0&&(x=1),x,2&&(x=3),x,0||(x=4),x,5||(x=6),x]',
  'return 1<2&&3<2||4<5',
  'var x=0;return[c?x=1:x=2,x,0?x=3:x=4,x,(x=5,x+1)]',
  'var x=1;return[x++,x,x--,x,++x,x,--x,x,x-=c,x]',
  'var x=2147483647,y=1/3;x++;y--;return x*y',
  'var x=1;return[x+(x=5),(x=2)*x,x-x++,++x+ ++x,(c?x:0)+(x=9),(0,x)+(x=1),minus(x,x=7)]',
  'var x=1,y=x;x++;return[x,y,c++,c]',
  // Arrays
  'var a=[];return a.length',
  'return[xs[0],xs[3],ys[6/3],xs.length,[4,5][1]]',
  'var a=[1],b=a;b[0]=2;b[1]=3;a.push(4);return a',
  'var a=[];a[2]=1;a[1]=2;a[0]=3;return[a.length,a[0],a[2],a.indexOf(1),Math.max.apply(0,a),a[6/3]=8,a.push(c)]',
  'var a=[1,2],i=0;return[a[++i],a[i=++i%2],a[0]+(a[0]=4),a[0],a[0]=6,(a=[7,8])[i],(c?xs:a)[1],a[a.push(5)-1]]',
  'return[xs.indexOf(0-7),xs.indexOf(0-7,2),xs.indexOf(0-7,4),xs.indexOf(4),xs.indexOf(65539),xs.indexOf(6/2),counts.indexOf(2,6/3)]',
  'var a=[5,6/2,5];return[a.indexOf(5),a.indexOf(5,1),a.indexOf(3),a.indexOf(5,3),a.indexOf(0)]',
  'var a=[4,5,6],b=a.splice(1,1);return[a.length,a[0],a[1],b.length,b[0],a.splice(1,1)[0],a.push(7),a[1],a.splice(0,1)[0],a[0]]',
  'var a=[-5e13];return[Math.max.apply(0,xs),Math.min.apply(0,ys),Math.max.apply(0,a),ys.indexOf(Math.min.apply(0,ys))]',
  // Statements, variables and calls
  ';{}if(c)return 1;return 2',
  'if(!c){return 1}return 2',
  'var i,x=0;for(i=4;i--;)x=x+xs[i];return[i,x]',
  'var i=0;for(;++i<9;);for(;0;)i=0;return i',
  'var i=0;do{i++}while(0);do{i++}while(i<5);return i',
  'var i=0;do{for(;1;)if(++i>3)return i}while(1);return 0',
  'var i=3;for(;i--;){var x;if(i==2)x=7}var c;return[x,c]',
  'return[s,count(3),s,c]',
  'var s=4;return[count(1),s]',
  'unset=c;return unset',
  'var a=[1];grow(a);return a',
];

/** The core needs none of these, or Espruino and the standard disagree about them. */
export const ERRORS = [
  'return 1/0',
  'return 0/0',
  'var x=2;for(;1;)x=x*x',
  'return 1%0',
  'return 1/2%2',
  'return 9007199254740991*2%3',
  'return 1<<32',
  'return 1<<-1',
  'return 1/2<<1',
  'return(1<2)+1',
  'return xs==xs',
  'return!xs',
  'return xs[4]',
  'return xs[-1]',
  'return xs[1/2]',
  'return c[0]',
  'return c.length',
  'return[1/2]',
  'return[xs]',
  'return xs[0]=1',
  'return xs.push(1)',
  'return xs.splice(0,1)',
  'return grow(xs)',
  'var a=[];a[1]=1;return a.length',
  'var a=[];a[0-1]=1;return 0',
  'var a=[1];return a[1]=a.push(2)',
  'var a=[1,2];return a[(a=[7,8],1)]',
  'var a=[1,2];return a[a=1]',
  'var a=[1,2];return(0,a)[(a=[7,8],1)]',
  'var a=[1];return a.splice(1,1)',
  'var a=[];return Math.max.apply(0,a)',
  'return xs.indexOf(4294967299)',
  'return xs.indexOf(3,0-1)',
  'return unset',
  'var x;return x',
  'x=1;var x;return x',
  'if(0){var x}x=1;return x',
  'return undeclared=1',
  'return minus',
  'return minus(1)',
  'return minus(1,2,3)',
  'var minus=1;return minus(1,2)',
  'return nested(1)',
  'silent(1);return 0',
  'c',
  'for(;1;);return 0',
];

const LITERALS = [0, 1, 1, 2, 3, 7, 512, 32767, 33554432, 2147483647, 2147483648, 5e13, 9007199254740991];

/** A random body. Its expressions change variables and arrays as they go, to try the order of evaluation. */
export function randomProgram(random) {
  const pick = (items) => items[randomInt(random, 0, items.length - 1)];
  const variable = () => pick(['x', 'y', 's']);
  const array = () => pick(['a', 'b']);
  const any = () => pick(['a', 'b', 'xs']);
  const index = () => pick(['0', '1', 'i%2', '(i=1)', '++i%2', '(a[0]=8,0)', 'grow(b)%2', 'minus(1,0)']);
  const plain = () => pick(['i', 'c', `${any()}[1]`, `${any()}.length`, `${pick(LITERALS.slice(0, 10))}`]);
  const test = (depth) =>
    pick([
      () => `${number(depth)}${pick(['<', '<=', '>', '>=', '==', '!='])}${number(depth)}`,
      () => `!${number(depth)}`,
      () => number(depth),
    ])();
  const number = (depth) => {
    if (depth === 0) return pick([variable(), variable(), `${pick(LITERALS)}`, `${any()}[${index()}]`]);
    const part = () => number(randomInt(random, 0, depth - 1));
    const operator = () => pick(['+', '-', '*', '+', '-', '*', '/', '&&', '||', ',']);
    const forms = [
      () => `${part()}${operator()}${part()}`,
      () => `${part()}${operator()}${part()}${operator()}${part()}`,
      () => `${part()}${pick(['%512', '%-7', '<<7', '<<23'])}`,
      () => `${variable()}=${part()}`,
      () => pick([`${variable()}-=${variable()}`, `${variable()}++`, `--${variable()}`, `-${part()}`]),
      () => `${test(depth - 1)}?${part()}:${part()}`,
      () => pick([`minus(${part()},${part()})`, `count(${part()})`, `grow(${array()})`]),
      () =>
        pick([
          `${array()}[${pick([0, 1])}]=${plain()}`,
          `${array()}.push(${plain()})`,
          `${any()}.indexOf(${plain()})`,
        ]),
      () =>
        pick([
          `b=[${plain()},${plain()}],1`,
          'b=a,2',
          'a.push(5),a.splice(1,1)[0]',
          `Math.min.apply(0,${any()})`,
        ]),
    ];
    return `(${pick(forms)()})`;
  };
  const statement = () =>
    pick([
      () => `${number(3)};`,
      () => `if(${test(1)})${number(2)};`,
      () => `for(k=2;k--;)${number(2)};`,
      () => `k=0;do{${number(2)}}while(++k<2);`,
    ])();
  return `var x=3,y=-40000,i=0,k,a=[4,-9],b=[2,6];${statement()}${statement()}return ${number(2)}+x/3+y/7+s/11+a[0]/13+b[1]/17+a.length`;
}
