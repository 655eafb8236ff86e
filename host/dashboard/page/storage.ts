// The browser's storage, which may be full or switched off. `local` outlasts the tab, and `session` only a reload.
type Area = 'local' | 'session';

export function readStored(area: Area, key: string): string | undefined {
  try {
    return window[`${area}Storage`].getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Removes the key if there is no `text`. False if the browser will not. */
export function writeStored(area: Area, key: string, text?: string): boolean {
  try {
    if (text === undefined) window[`${area}Storage`].removeItem(key);
    else window[`${area}Storage`].setItem(key, text);
    return true;
  } catch {
    return false;
  }
}
