// What a user's robogram needs between itself and the firmware. It is flashed only with such a robogram.
import { RADIUS_MARGIN, SIGHT_STEPS } from '../../model/sight.js';
import { FLOAT_DEN, MOST_FLOAT_NUMERATOR } from '../../model/space.js';
import type { View } from '../../model/types.js';

/** Added to the height of the tower that carries the visibility. It is more than any real height. */
const VISIBILITY_FLAG = 128;

/** A robot's own tower is always at (0, 0), so its place on the wire is free to carry the visibility, in cells. */
export function withVisibility(view: View): View {
  const { xs, ys, counts, cell2, radius } = view;
  if (radius === undefined) return view;
  const own = xs.findIndex((x, tower) => x === 0 && ys[tower] === 0);
  const steps = Math.round((radius / Math.sqrt(cell2)) * SIGHT_STEPS);
  return {
    xs: xs.with(own, Math.floor(steps / SIGHT_STEPS)),
    ys: ys.with(own, steps % SIGHT_STEPS),
    counts: counts.with(own, counts[own] + VISIBILITY_FLAG),
    cell2,
  };
}

/**
 * ES5 that wraps `f`, in one function because each call costs stack. It makes plain arrays of the
 * runtime's typed ones, takes the radius out of the view, calls `callee`, and makes a fraction of floats.
 */
const adapter = (callee: string): string =>
  `
  var gatherR2=function(f,s,M){return function(x,y,n,c){
    x=s.call(x);y=s.call(y);n=s.call(n);
    var r=1/0,d=M.max.apply(M,n);
    if(d>${VISIBILITY_FLAG})
      n[d=n.indexOf(d)]-=${VISIBILITY_FLAG},
      r=(x[d]+y[d]/${SIGHT_STEPS})*M.sqrt(c)*(1+1/${(1 / RADIUS_MARGIN).toExponential()}),
      x[d]=y[d]=0;
    r=${callee}(x,y,n,c,r);
    if(!r||r.length>>1!=1)return r;
    var a=r[0],b=r[1];d=r.length>2?r[2]:1;
    if(d>0&&(a%1||b%1||d%1||M.max(a,-a,b,-b,d*32768)>=${2 ** 47})){
      a/=d;b/=d;
      for(d=${FLOAT_DEN};d>1&&(M.abs(a)+M.abs(b))*d>${MOST_FLOAT_NUMERATOR};)d/=2;
      a=M.floor(a*d+.5);b=M.floor(b*d+.5)
    }
    return[a,b,d]
  }}`.replace(/\n */g, '');

const FROM_LOADER = 'var gatherR2=function(m,f){return(f=function(x,y,n,c,r){return m()(x,y,n,c,r)}).m=m,f}(';

/** A script whose `gatherR2` runs `body` at each call, and asks the function that it returns: robots are oblivious. */
export const oblivious = (body: string): string => `${FROM_LOADER}function(){${body}});`;

/** A script that defines `gatherR2`, made fit for the runtime to call. */
export function adapted(source: string): string {
  // The adapter takes the place of the call that loads the module, to spare the board's stack.
  const [before, callee, f] = source.startsWith(FROM_LOADER)
    ? ['', 'f()', source.slice(FROM_LOADER.length, -2)]
    : [`${source.trim()}\n`, 'f', 'gatherR2'];
  return `${before}${adapter(callee)}(${f},[].slice,Math);gatherR2.isUsers=1;`;
}
