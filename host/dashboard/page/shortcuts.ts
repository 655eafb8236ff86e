import type { DashboardStore } from './store.js';

/** The browser itself closes a menu or a dialog. Real motors do not wait for a second press. */
function escape(store: DashboardStore, { repeat }: KeyboardEvent): void {
  const isClosing = repeat || document.querySelector(':popover-open, dialog[open]') !== null;
  if (store.hasMotors || !isClosing) store.stop();
}

/** How the focus last moved. Space is for a control that the user has tabbed to, and not for one that was clicked. */
let focusedBy: 'pointer' | 'tab' | undefined;

export const isFocusFromPointer = (): boolean => focusedBy === 'pointer';

const TYPED_IN = 'dialog, textarea, input:not([type=range], [type=number])';

/** The controls that keep a key for themselves. A list would take a letter as the start of an option's name. */
function ownersOf(key: string, isUndo: boolean): string {
  if (key.startsWith('page')) return 'dialog, textarea';
  if (isUndo) return `${TYPED_IN}, [type=number]`;
  if (key.startsWith('arrow')) return `${TYPED_IN}, input, [role=tab]`;
  if (key !== ' ' || isFocusFromPointer()) return TYPED_IN;
  return `${TYPED_IN}, button, summary${focusedBy === 'tab' ? ', select' : ''}`;
}

/** Keys that work anywhere on the page, except where a control has its own use for them. */
export function listenForKeys(store: DashboardStore): void {
  // Capturing, so that nothing on the page can keep this key from stopping the robots.
  addEventListener('keydown', (event) => event.key === 'Escape' && escape(store, event), { capture: true });
  // The open list of a <select> keeps the press to itself, and lets only the release through.
  addEventListener('keyup', ({ key }) => key === 'Escape' && store.hasMotors && store.stop(), {
    capture: true,
  });

  addEventListener('pointerdown', () => (focusedBy = 'pointer'), { capture: true });
  addEventListener('keydown', ({ key }) => key === 'Tab' && (focusedBy = 'tab'), { capture: true });

  const back = () => store.seek((player) => player.seekSnapshot(player.index - 1));
  const actions = new Map<string, () => void>([
    [' ', () => store.togglePlay()],
    ['n', () => store.step()],
    ['b', back],
    ['p', () => store.push()],
    ['g', () => store.guesses.turn(!store.guesses.isOn)],
    // What slide clickers send.
    ...['pagedown', 'arrowright'].map((key) => [key, () => store.step()] as const),
    ...['pageup', 'arrowleft'].map((key) => [key, back] as const),
    // A slip of the finger must not make the host forget where real robots are.
    ['r', () => store.live?.canGoBack && store.restart()],
  ]);
  addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    const isUndo = key === 'z' && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    const isTaken = event.defaultPrevented || (event.target as Element).closest(ownersOf(key, isUndo));
    const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
    const action = isUndo ? () => store.undo() : isPlain && actions.get(key);
    if (!action || isTaken) return;
    event.preventDefault();
    // Leaving a field sends what was typed in it. A button that kept the focus would take the release of Space as a click.
    const target = event.target as HTMLElement;
    if (target.matches(key === ' ' ? 'button, summary, select, [type=number]' : '[type=number]'))
      target.blur();
    action();
  });
}

export function listenForDrops(store: DashboardStore): void {
  const showTarget = (isShown: boolean) => document.body.classList.toggle('dropping', isShown);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    showTarget(true);
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? showTarget(false));
  addEventListener('drop', (event) => {
    event.preventDefault();
    showTarget(false);
    const file = event.dataTransfer?.files[0];
    if (file) void store.open(file);
  });
}
