import { describe, expect, test } from 'vitest';
import { createRealm as inNode } from '../../../host/system/realm.js';
import { createRealm as inPage } from '../../../host/system/realm.web.js';

describe.for([
  ['Node', inNode],
  ['the web page', inPage],
])('a realm of %s', ([, createRealm]) => {
  test('keeps what a script declares, even a strict one, and shares none of it', () => {
    const [one, other] = [createRealm(), createRealm()];
    one.globals.given = 4;
    one.run('"use strict"; var kept = given; function twice() { return 2 * kept; }');
    one.run('Math').random = () => 0.5;
    expect(one.run('[twice(), global.kept, global.missing, Math.random()].join()')).toBe('8,4,,0.5');
    expect(other.run('[typeof kept, typeof twice, typeof given, Math.random() == 0.5].join()')).toBe(
      'undefined,undefined,undefined,false',
    );
    expect(globalThis).not.toHaveProperty('kept');
  });

  test('goes on after a script has thrown, and offers no network', () => {
    const realm = createRealm();
    expect(() => realm.run('var before = 1; throw new Error("no")')).toThrow('no');
    expect(() => realm.run('(')).toThrow();
    expect(realm.run('eval("var inner = before + 1"); inner + typeof fetch')).toBe('2undefined');
  });
});
