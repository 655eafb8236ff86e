// The sheets of markers, which the browser prints true to size, with names in any script.
import { render } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { fitted, type Label, type Shape } from '../../../camera/print/shapes.js';
import { type Paper, PAPER_MM } from '../../../camera/print/sheet.js';

const FONT = 'Helvetica, Arial, sans-serif';

function Text({ label }: { label: Label }) {
  const context = new OffscreenCanvas(1, 1).getContext('2d')!;
  context.font = `100px ${FONT}`;
  const { left, sizeMm } = fitted(label, context.measureText(label.text).width / 100);
  return (
    <text x={left} y={label.y} font-size={sizeMm}>
      {label.text}
    </text>
  );
}

export function Sheet({ shapes, paper, title }: { shapes: readonly Shape[]; paper: Paper; title: string }) {
  const [widthMm, heightMm] = PAPER_MM[paper];
  return (
    <svg
      class="sheet"
      role="img"
      aria-label={title}
      width={`${widthMm}mm`}
      height={`${heightMm}mm`}
      viewBox={`0 0 ${widthMm} ${heightMm}`}
      font-family={FONT}
    >
      {shapes.map((shape) => {
        if (!('path' in shape)) return <Text label={shape} />;
        const { widthMm: lineMm, grey = 0, dashMm } = shape.line ?? {};
        const line = {
          fill: 'none',
          stroke: `hsl(0 0% ${100 * grey}%)`,
          'stroke-width': lineMm,
          'stroke-dasharray': dashMm,
        };
        return <path d={shape.path} {...(shape.line && line)} />;
      })}
    </svg>
  );
}

/** While this is shown, printing the page gives these sheets and nothing else. A dialog could print only one. */
export function usePrintout(sheets: readonly Shape[][], paper: Paper): void {
  useLayoutEffect(() => {
    if (sheets.length === 0) return;
    const element = Object.assign(document.createElement('div'), { className: `printout ${paper}` });
    render(
      sheets.map((shapes) => (
        <div>
          <Sheet shapes={shapes} paper={paper} title="Markers" />
        </div>
      )),
      document.body.appendChild(element),
    );
    return () => element.remove();
  }, [sheets, paper]);
}
