// What a user's robogram needs between itself and the firmware. It is flashed only with such a robogram.
import { RADIUS_MARGIN, SIGHT_STEPS } from '../../model/sight.js';
import { FLOAT_DEN, MOST_FLOAT_NUMERATOR } from '../../model/space.js';
import type { View } from '../../model/types.js';

/** More than any tower's height. */
const HOLDS_SIGHT = 128;

/** A robot's own tower is always at (0, 0), so its place on the wire is free to carry the visibility, in cells. */
export function withSight(view: View): View {
  const { xs, ys, counts, cell2, radius } = view;
  if (radius === undefined) return view;
  const own = xs.findIndex((x, tower) => x === 0 && ys[tower] === 0);
  const steps = Math.round((radius / Math.sqrt(cell2)) * SIGHT_STEPS);
  return {
    xs: xs.with(own, Math.floor(steps / SIGHT_STEPS)),
    ys: ys.with(own, steps % SIGHT_STEPS),
    counts: counts.with(own, counts[own] + HOLDS_SIGHT),
    cell2,
  };
}

/**
 * ES5 that wraps the global `gatherR2`, in one function because each call costs stack. It makes plain arrays of the
 * runtime's typed ones, takes the radius out of the view, loads the module afresh, and makes a fraction of floats.
 */
export const ADAPTER = `
  gatherR2=function(f,s,M){return function(x,y,n,c){
    x=s.call(x);y=s.call(y);n=s.call(n);
    var r=1/0,d=M.max.apply(M,n);
    if(d>${HOLDS_SIGHT})
      n[d=n.indexOf(d)]-=${HOLDS_SIGHT},
      r=(x[d]+y[d]/${SIGHT_STEPS})*M.sqrt(c)*(1+1/${(1 / RADIUS_MARGIN).toExponential()}),
      x[d]=y[d]=0;
    r=(f.m?f.m():f)(x,y,n,c,r);
    if(!r||r.length>>1!=1)return r;
    x=r[0];y=r[1];d=r.length>2?r[2]:1;
    if(d>0&&(x%1||y%1||d%1||M.max(x,-x,y,-y,d*32768)>=${2 ** 47})){
      x/=d;y/=d;
      for(d=${FLOAT_DEN};d>1&&(M.abs(x)+M.abs(y))*d>${MOST_FLOAT_NUMERATOR};)d/=2;
      x=M.floor(x*d+.5);y=M.floor(y*d+.5)
    }
    return[x,y,d]
  }}(gatherR2,[].slice,Math);`.replace(/\n */g, '');
