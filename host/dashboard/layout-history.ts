import { formatLayout, type Layout } from '../files/layout/index.js';
import { InputError } from '../system/errors.js';
import { EDITED, type LayoutTexts, originOf } from './protocol.js';

const MOST_UNDOS = 200;

export interface NamedLayout {
  readonly layout: Layout;
  /** The name of its example or file. */
  readonly source: string;
}

/**
 * The layouts that the user has opened or edited, as CSV, and the way back from each edit. No layout takes the name
 * of another. `onChange` hears of each that is kept or forgotten, for the browser to store.
 */
export class LayoutHistory {
  private readonly kept = new Map<string, string>();
  private readonly undos: { before: NamedLayout; source: string; replaced?: string }[] = [];

  constructor(private readonly onChange: (source: string, csv?: string) => void) {}

  get sources(): string[] {
    return [...this.kept.keys()];
  }

  /** The name of the layout that `undo` would change. */
  get lastEdited(): string | undefined {
    return this.undos.at(-1)?.source;
  }

  csvOf(source: string): string | undefined {
    return this.kept.get(source);
  }

  /** Takes in what the browser has stored. Unless that `isNewer`, it replaces nothing. */
  restore(layouts: LayoutTexts, isNewer = false): void {
    for (const [source, csv] of layouts) {
      if (csv === null) this.kept.delete(source);
      else if (isNewer || !this.kept.has(source)) this.kept.set(source, csv);
    }
  }

  /** The name under which `keep` would keep a layout. */
  nameFor({ layout, source }: NamedLayout): string {
    const csv = formatLayout(layout);
    return this.firstName(source, (name) => (this.kept.get(name) ?? csv) === csv);
  }

  keep({ layout, source }: NamedLayout): void {
    this.set(source, formatLayout(layout));
  }

  /** Keeps what an edit made of `before`: in its place if that was an edit itself, and else beside it. */
  keepEdit(before: NamedLayout, layout: Layout): NamedLayout {
    const origin = originOf(before.source);
    const isInPlace = origin !== before.source && this.csvOf(before.source) === formatLayout(before.layout);
    const source = isInPlace
      ? before.source
      : this.firstName(origin + EDITED, (name) => !this.kept.has(name));
    this.change(before, source, formatLayout(layout));
    return { layout, source };
  }

  forget(named: NamedLayout): void {
    if (!this.kept.has(named.source)) throw new InputError('That layout is not one of yours.');
    this.change(named, named.source);
  }

  /** Takes back the last edit, of whichever layout, and gives that layout as it was. */
  undo(): NamedLayout {
    const last = this.undos.pop();
    if (!last) throw new InputError('There is no edit to undo.');
    this.set(last.source, last.replaced);
    return last.before;
  }

  private change(before: NamedLayout, source: string, csv?: string): void {
    if (this.undos.push({ before, source, replaced: this.csvOf(source) }) > MOST_UNDOS) this.undos.shift();
    this.set(source, csv);
  }

  private set(source: string, csv?: string): void {
    this.restore([[source, csv ?? null]], true);
    this.onChange(source, csv);
  }

  /** The first of "name", "name (2)" and so on that will do. */
  private firstName(wanted: string, willDo: (name: string) => boolean): string {
    let name = wanted;
    for (let copy = 2; !willDo(name); copy++) name = `${wanted.replace(/ \(\d+\)$/, '')} (${copy})`;
    return name;
  }
}
