import type { Memory } from '../memory.js';
import { accepted, type Calls, ERROR, u16 } from './calls.js';

/** The application's first handle. The SoftDevice's own services come before it. */
const FIRST_HANDLE = 12;
const DECLARATION = 0x2803;
const SUBSCRIPTION = 0x2902;
/** A UUID's type is this for one of 16 bits, and from the next on tells which 128-bit base it is set into. */
const STANDARD = 1;
const SHORT_AT = 12;
const CAN_NOTIFY_OR_INDICATE = 0x30;

interface Attribute {
  readonly short: number;
  readonly type: number;
  /** Of a value that can be written. */
  readonly maxBytes?: number;
}

const toHex = (bytes: ArrayLike<number>) =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** The GATT table. It can only grow: to change a service, Espruino restarts the SoftDevice. */
export class Attributes {
  private readonly bases: Uint8Array[] = [];
  private readonly table: Attribute[] = [];

  readonly calls: Calls = {
    // Add a base, decode a UUID, encode one.
    0x63: (uuid, typeOut) => {
      const bytes = this.memory.bytes(uuid, 16).slice();
      this.memory.set(typeOut, [this.typeOf(bytes) ?? STANDARD + this.bases.push(bytes)]);
    },
    0x64: (length, uuid, out) => {
      const type = length === 2 ? STANDARD : this.typeOf(this.memory.bytes(uuid, 16));
      if (type === undefined) return ERROR.notFound;
      this.memory.set(out, [...this.memory.bytes(uuid + (length === 2 ? 0 : SHORT_AT), 2), type]);
    },
    0x65: (uuid, lengthOut, out) => {
      const bytes = this.bytesOf(this.uuidAt(uuid));
      this.memory.set(lengthOut, [bytes.length]);
      if (out) this.memory.set(out, bytes);
    },
    // Add a service, add a characteristic.
    0xa0: (_kind, uuid, handleOut) => this.memory.setU16(handleOut, this.add(this.uuidAt(uuid))),
    0xa2: (_service, properties, value, handlesOut) => {
      const { memory } = this;
      this.add({ short: DECLARATION, type: STANDARD });
      const handle = this.add({ ...this.uuidAt(memory.u32(value)), maxBytes: memory.u16(value + 12) });
      const notifies = memory.u8(properties) & CAN_NOTIFY_OR_INDICATE;
      const subscription = notifies && this.add({ short: SUBSCRIPTION, type: STANDARD, maxBytes: 2 });
      memory.set(handlesOut, u16(handle, 0, subscription, 0));
    },
    // Set a value, which nobody reads here, and restore a bonded central's subscriptions.
    0xa4: accepted,
    0xa9: accepted,
    // A central that is not bonded has no subscriptions to keep.
    0xaa: () => ERROR.notFound,
    // The first handle, and what is at a handle.
    0xab: (out) => this.memory.setU16(out, FIRST_HANDLE),
    0xac: (handle, uuidOut) => {
      const attribute = this.at(handle);
      if (!attribute) return ERROR.notFound;
      if (uuidOut) this.memory.set(uuidOut, [...u16(attribute.short), attribute.type]);
    },
  };

  constructor(private readonly memory: Memory) {}

  at(handle: number): Attribute | undefined {
    return this.table[handle - FIRST_HANDLE];
  }

  /** The handle of the value with this 128-bit UUID. If the value notifies, the next handle subscribes to it. */
  handleOf(uuid: string): number | undefined {
    const digits = uuid.replaceAll('-', '');
    const index = this.table.findIndex((attribute) => toHex(this.bytesOf(attribute).reverse()) === digits);
    return index < 0 ? undefined : FIRST_HANDLE + index;
  }

  private add(attribute: Attribute): number {
    return FIRST_HANDLE + this.table.push(attribute) - 1;
  }

  private uuidAt(address: number): Attribute {
    return { short: this.memory.u16(address), type: this.memory.u8(address + 2) };
  }

  private bytesOf({ short, type }: Attribute): number[] {
    const base = this.bases[type - STANDARD - 1];
    return base ? [...base].toSpliced(SHORT_AT, 2, ...u16(short)) : u16(short);
  }

  private typeOf(uuid: Uint8Array): number | undefined {
    const isBase = (base: Uint8Array) => base.every((byte, i) => byte === uuid[i] || i >> 1 === SHORT_AT / 2);
    const index = this.bases.findIndex(isBase);
    return index < 0 ? undefined : STANDARD + 1 + index;
  }
}
