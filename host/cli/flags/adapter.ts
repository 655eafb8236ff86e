import { Option } from 'commander';
import type { AdapterOptions } from '../../radio/radio.js';
import { note } from '../output.js';

export interface AdapterFlags {
  readonly adapter?: string;
}

/** For every command that opens the radio. */
export const adapterOption = (): Option =>
  new Option(
    '--adapter <name>',
    'on Linux, the Bluetooth adapter: hci1, or its address (default: one that is on)',
  );

export const adapterFrom = ({ adapter }: AdapterFlags): AdapterOptions => ({ adapter, say: note });
