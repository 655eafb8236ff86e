/** XML has no way at all to hold most control characters, or half of a surrogate pair. */
export function escaped(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}

export const text = ([x, y]: readonly number[], content: string, sizePx: number, attributes = ''): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" font-size="${sizePx}" ${attributes}>${escaped(content)}</text>`;
