import type { ComponentChildren } from 'preact';
import { Icon, type IconName } from '../../icon.js';

interface Props {
  readonly icon?: IconName;
  /** Its name in full, where the words on it need their surroundings. */
  readonly label?: string;
  readonly isPrimary?: boolean;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
  onClick(): unknown;
}

/** A button that keeps the focus while it is disabled, as most are during work on the boards. */
export function Action({ icon, label, isPrimary, disabled, children, onClick }: Props) {
  return (
    <button
      type="button"
      class={isPrimary ? 'primary' : undefined}
      aria-label={label}
      aria-disabled={disabled}
      onClick={() => disabled || onClick()}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
