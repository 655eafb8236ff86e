// Robograms that nest in each of the ways that take a board's stack, as ES5 functions of `xs`.
const nested = (times, wrap, inner) => (times ? wrap(nested(times - 1, wrap, inner), times) : inner);

const SHAPES = {
  calls: (inner) => `(function(){return ${inner}})()`,
  callbacks: (inner) => `[1].map(function(){return ${inner}})[0]`,
  'calls through apply': (inner) => `(function(){return ${inner}}).apply(0,[])`,
  methods: (inner, level) => `({m${level}:function(){return ${inner}}}).m${level}()`,
  'functions that are passed on': (inner) => `(function(f){return f()})(function(){return ${inner}})`,
  loops: (inner) => `(function(){for(var i=1;i--;){if(!i){for(var j=1;j--;){var r=${inner}}}}return r})()`,
  operators: (inner) => `1+2*(3-xs[0|${inner}])`,
  arguments: (inner) => `Math.abs(Math.min(1,${inner}))`,
  literals: (inner) => `[{a:[${inner}]}].length`,
};

export const SHAPE_NAMES = Object.keys(SHAPES);

export const deepFunction = (shape, levels) =>
  `function(xs){var r=${nested(levels, SHAPES[shape], 'Math.max.apply(0,xs)')};return[1,2,3]}`;

/** One robogram that runs the function whose index is the view's `cell2`. */
export const choosingAmong = (functions) =>
  `var gatherR2=function(){var all=[${functions}];return function(xs,ys,counts,i){return all[i](xs)}}();`;
