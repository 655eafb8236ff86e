export type DecimalMark = '.' | ',';

export interface Quantity {
  /** One reading for each decimal mark under which the text is a number. */
  readonly readings: Partial<Record<DecimalMark, number>>;
  /** Lower case, and empty if none follows the number. */
  readonly unit: string;
}

const EXPONENT = String.raw`(?:e[+-]?\d+)?`;

function syntax(mark: DecimalMark, other: DecimalMark): RegExp {
  const whole = String.raw`(?:\d+|[1-9]\d{0,2}(?:[${other} '’]\d{3})+)`;
  return new RegExp(String.raw`^[+-]?(?:${whole}(?:[${mark}]\d*)?|[${mark}]\d+)${EXPONENT}$`);
}

const SYNTAX = { '.': syntax('.', ','), ',': syntax(',', '.') };

/** No real coordinate is longer, and the bound keeps matching quick whatever a cell holds. */
const MOST_CHARACTERS = 400;

/** Reads `-1.5`, `1,5`, `1 234,5 mm` or `1e3`. Undefined if the text is no number in any convention. */
export function parseQuantity(text: string): Quantity | undefined {
  if (text.length > MOST_CHARACTERS) return undefined;
  // Spreadsheets mark a number kept as text with an apostrophe, and word processors turn a minus into a dash.
  const plain = text.normalize('NFKC').trim().toLowerCase().replace(/^'/, '').replace(/[−–]/g, '-');
  const unit = /[a-z°]*$/.exec(plain)?.[0] ?? '';
  const digits = plain.slice(0, plain.length - unit.length).trimEnd();
  const readings: Quantity['readings'] = {};
  if (SYNTAX['.'].test(digits)) readings['.'] = Number(digits.replace(/[, '’]/g, ''));
  if (SYNTAX[','].test(digits)) readings[','] = Number(digits.replace(/[. '’]/g, '').replace(',', '.'));
  return Object.keys(readings).length > 0 ? { readings, unit } : undefined;
}

export function isNotFinite(text: string): boolean {
  return /^[+-]?(nan|inf|infinity|∞)$/i.test(text.trim());
}

/** The mark that a file's own numbers prove, as `12,5` does. Undefined if they prove none, or both. */
export function provenMark(texts: readonly string[]): DecimalMark | undefined {
  const proven = new Set<string>();
  for (const text of texts) {
    const marks = Object.keys(parseQuantity(text)?.readings ?? {});
    if (marks.length === 1) proven.add(marks[0]);
  }
  return proven.size === 1 ? ([...proven][0] as DecimalMark) : undefined;
}
