/** The module that TypeScript imports its helpers from. */
export const HELPERS_MODULE = 'tslib';

/** Replacements for TypeScript's helpers, whose originals use built-ins that a board lacks. Unused ones are left out. */
export const HELPERS = `
export function __spreadArray(to, from) {
  for (var i = 0; i < from.length; i++) to.push(from[i]);
  return to;
}

export function __assign(to, from) {
  for (var i = 1; i < arguments.length; i++) {
    from = arguments[i];
    if (from) Object.keys(from).forEach(function (key) { to[key] = from[key]; });
  }
  return to;
}

export function __rest(from, taken) {
  var rest = {};
  Object.keys(from).forEach(function (key) { if (taken.indexOf(key) < 0) rest[key] = from[key]; });
  return rest;
}

export function __extends(child, parent) {
  Object.keys(parent).forEach(function (key) { if (key !== 'prototype') child[key] = parent[key]; });
  child.prototype = Object.create(parent.prototype);
  child.prototype.constructor = child;
}
`;
