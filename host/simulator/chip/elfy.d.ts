declare module 'elfy' {
  interface Segment {
    type: string;
    /** Where it is stored. */
    paddr: number;
    filesz: number;
    data: Uint8Array;
  }
  export function parse(file: Buffer): { body: { programs: Segment[] } };
}
