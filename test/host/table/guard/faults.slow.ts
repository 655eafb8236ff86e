import { expect, test } from 'vitest';
import { faults } from '../../../../bench/faults/trial.js';

test('the first runs of bench:faults, which take in every drive, have no contact and cross no edge', async () => {
  for (let seed = 1; seed <= 42; seed++) {
    const { contacts, offTable, command } = await faults({ seed });
    expect({ contacts, offTable }, command).toEqual({ contacts: 0, offTable: 0 });
  }
}, 600_000);
