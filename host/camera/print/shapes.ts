// What is printed, in a form that both a PDF and the web page can draw. Lengths are in millimetres, and y runs down.

/** An SVG path. It is filled black, unless it has a `line`. */
interface Outline {
  readonly path: string;
  readonly line?: { readonly widthMm: number; readonly grey?: number; readonly dashMm?: number };
}

/** One line of text on the baseline `y`. With a `widthMm` it is centred on `x`, and shrunk if need be to fit. */
export interface Label {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly sizeMm: number;
  readonly widthMm?: number;
}

export type Shape = Outline | Label;

/** Where a label begins and how large it is, in a font that makes it `widthEm` wide. */
export function fitted({ x, sizeMm, widthMm }: Label, widthEm: number): { left: number; sizeMm: number } {
  if (widthMm === undefined) return { left: x, sizeMm };
  const fittedMm = Math.min(sizeMm, widthMm / widthEm);
  return { left: x - (fittedMm * widthEm) / 2, sizeMm: fittedMm };
}

export const squarePath = (left: number, top: number, sideMm: number): string =>
  `M${left} ${top}h${sideMm}v${sideMm}h${-sideMm}Z`;

export function circlePath(x: number, y: number, diameterMm: number): string {
  const half = (dx: number) => `a${diameterMm / 2} ${diameterMm / 2} 0 0 0 ${dx} 0`;
  return `M${x - diameterMm / 2} ${y}${half(diameterMm)}${half(-diameterMm)}Z`;
}
