import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { openSync, type Font } from 'fontkit';
import { grayscale, type PDFFont, type PDFPage } from 'pdf-lib';

/** A line of text, ready to be set at any size. */
interface Lettering {
  readonly widthEm: number;
  draw(page: PDFPage, x: number, y: number, size: number): void;
}

const FONT_FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  join(homedir(), '.local/share/fonts'),
  '/System/Library/Fonts',
  '/Library/Fonts',
  join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts'),
];

function plainLettering(text: string, font: PDFFont): Lettering {
  return {
    widthEm: font.widthOfTextAtSize(text, 1),
    draw: (page, x, y, size) => page.drawText(text, { x, y, size, font }),
  };
}

/**
 * PDF's built-in fonts know only Western letters. Any other script is drawn as outlines from an installed font.
 * Undefined if no font has every letter.
 */
export function lettering(name: string, builtIn: PDFFont, folders = FONT_FOLDERS): Lettering | undefined {
  const text = name.normalize('NFC');
  const codes = [...text].map((char) => char.codePointAt(0)!);
  if (codes.every((code) => builtIn.getCharacterSet().includes(code))) return plainLettering(text, builtIn);
  for (const file of fontFiles(folders)) {
    try {
      const opened = openSync(file);
      const font = 'fonts' in opened ? opened.fonts[0] : opened;
      const drawn = codes.every((code) => font.hasGlyphForCodePoint(code)) && outlined(text, font);
      if (drawn) return drawn;
    } catch {
      // A font that cannot be read is only one fewer to choose from.
    }
  }
  return undefined;
}

/** The installed fonts, plain sans-serif faces first. macOS's LastResort is left out: it has every letter, as a box. */
function fontFiles(folders: string[]): string[] {
  const rank = (file: string) =>
    Number(!/sans|arial|segoe/i.test(file)) + 2 * Number(/bold|light|thin|italic|oblique|mono/i.test(file));
  return folders
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
    )
    .filter((file) => /\.(ttf|otf|ttc)$/i.test(file) && !/LastResort/i.test(file))
    .sort((a, b) => rank(a) - rank(b));
}

/** The text as glyph outlines. Undefined for a font of pictures, such as emoji, which has no outlines. */
function outlined(text: string, font: Font): Lettering | undefined {
  const { glyphs, positions } = font.layout(text);
  let pen = 0;
  const path = glyphs
    .map((glyph, i) => {
      const { xOffset, yOffset, xAdvance } = positions[i];
      pen += xAdvance;
      // A font's y runs up, and an SVG path's down.
      return glyph.path
        .translate(pen - xAdvance + xOffset, yOffset)
        .scale(1, -1)
        .toSVG();
    })
    .join('');
  if (path === '') return undefined;
  return {
    widthEm: pen / font.unitsPerEm,
    draw: (page, x, y, size) =>
      page.drawSvgPath(path, { x, y, scale: size / font.unitsPerEm, color: grayscale(0) }),
  };
}
