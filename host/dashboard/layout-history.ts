import type { Layout } from '../files/layout/index.js';
import { InputError } from '../system/errors.js';
import { EDITED } from './protocol.js';

const MOST_UNDOS = 200;

export interface NamedLayout {
  readonly layout: Layout;
  /** The name of its example or file. */
  readonly source: string;
}

/** The layouts that the user has opened or edited, kept for as long as the session, and the way back from each edit. */
export class LayoutHistory {
  private readonly kept = new Map<string, Layout>();
  private readonly undos: { before: NamedLayout; source: string; replaced?: Layout }[] = [];

  get sources(): string[] {
    return [...this.kept.keys()];
  }

  get canUndo(): boolean {
    return this.undos.length > 0;
  }

  find(source: string): Layout | undefined {
    return this.kept.get(source);
  }

  keep({ layout, source }: NamedLayout): void {
    this.kept.set(source, layout);
  }

  /** Keeps what an edit made of `before`, beside the original. */
  keepEdit(before: NamedLayout, layout: Layout): NamedLayout {
    const source = before.source.replace(EDITED, '') + EDITED;
    if (this.undos.push({ before, source, replaced: this.find(source) }) > MOST_UNDOS) this.undos.shift();
    this.keep({ layout, source });
    return { layout, source };
  }

  /** Takes back the last edit, of whichever layout, and gives that layout as it was. */
  undo(): NamedLayout {
    const last = this.undos.pop();
    if (!last) throw new InputError('There is no edit to undo.');
    if (last.replaced) this.kept.set(last.source, last.replaced);
    else this.kept.delete(last.source);
    return last.before;
  }
}
