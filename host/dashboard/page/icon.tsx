const ICONS = {
  play: 'M7 4.5v15l13-7.5z',
  pause: 'M6.5 5h3v14h-3zM14.5 5h3v14h-3z',
  step: 'M6 6v12l9-6zM18.5 6v12',
  back: 'M18 6v12l-9-6zM5.5 6v12',
  restart: 'M4.5 12a7.5 7.5 0 1 0 2.3-5.4L4.5 9M4.5 4.5V9H9',
  stop: 'M8.5 3.5h7l5 5v7l-5 5h-7l-5-5v-7z',
  open: 'M3.5 7v11.5h17V8.5H12L10 5.5H3.5z',
  save: 'M12 4v11M7.5 10.5 12 15l4.5-4.5M5 19.5h14',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  near: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 20 20M8 10.5h5M10.5 8v5',
  far: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 20 20M8 10.5h5',
  close: 'M6 6l12 12M18 6 6 18',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  wait: 'M7 12h.01M12 12h.01M17 12h.01',
  warn: 'M12 4 2.5 20h19zM12 10v4.5M12 17.3v.01',
  info: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 11v5.5M12 7.7v.01',
  moon: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  sun: 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4',
  undo: 'M8.5 5 4 9.5 8.5 14M4 9.5h10.5a5 5 0 0 1 0 10H10',
  loop: 'M17 3.5 20 6.5l-3 3M4 12v-1.5a4 4 0 0 1 4-4h12M7 20.5l-3-3 3-3M20 12v1.5a4 4 0 0 1-4 4H4',
  place: 'M12 21s-6.5-6-6.5-11a6.5 6.5 0 0 1 13 0c0 5-6.5 11-6.5 11zM12 8a2 2 0 1 0 0 4 2 2 0 0 0 0-4z',
  board:
    'M6.5 6.5h11v11h-11zM10 10h4v4h-4zM10 3v3.5M14 3v3.5M10 17.5V21M14 17.5V21M3 10h3.5M3 14h3.5M17.5 10H21M17.5 14H21',
  link: 'M10 14a4 4 0 0 0 5.7 0l3.6-3.6a4 4 0 0 0-5.7-5.7L12.4 6M14 10a4 4 0 0 0-5.7 0l-3.6 3.6a4 4 0 0 0 5.7 5.7l1.2-1.3',
  push: 'M2.5 12h9M8 8l4 4-4 4M18 8.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7z',
  guess: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM9.4 9.6a2.7 2.7 0 1 1 4 2.3c-.9.5-1.4 1-1.4 1.9M12 16.8v.01',
  eye: 'M2.5 12S6 5.5 12 5.5 21.5 12 21.5 12 18 18.5 12 18.5 2.5 12 2.5 12zM12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6z',
};

export type IconName = keyof typeof ICONS;

const SOLID: readonly IconName[] = ['play', 'pause', 'step', 'back', 'stop'];

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={SOLID.includes(name) ? 'icon solid' : 'icon'} viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  shortcut?: string;
  disabled?: boolean;
  class?: string;
  onClick(): void;
}

/** It keeps the focus while it is disabled, so that a keyboard user does not lose their place. */
export function IconButton({ icon, label, shortcut, disabled, onClick, class: kind = '' }: IconButtonProps) {
  return (
    <button
      class={`square ${kind}`}
      aria-label={label}
      aria-keyshortcuts={shortcut}
      aria-disabled={disabled}
      title={shortcut ? `${label} (${shortcut})` : label}
      onClick={() => disabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}
