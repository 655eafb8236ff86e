// js-aruco2 ships no types. These are the parts that gatherbot uses.

declare module 'js-aruco2' {
  const library: {
    AR: {
      DICTIONARIES: Record<string, { nBits: number; tau: number | null; codeList: unknown[] }>;
      /** Each code is a string of 0 and 1, row by row. */
      Dictionary: new (name: string) => { codeList: string[] };
    };
  };
  export default library;
}
