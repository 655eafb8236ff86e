import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import { Icon } from './icon.js';

interface Props {
  readonly title?: string;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
  onFile(file: File): unknown;
}

export function OpenButton({ title, disabled, children, onFile }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  function onChange() {
    const file = picker.current!.files?.[0];
    if (file) onFile(file);
    picker.current!.value = ''; // Or the same file could not be opened twice.
  }
  return (
    <>
      <input ref={picker} type="file" hidden onChange={onChange} />
      <button title={title} disabled={disabled} onClick={() => picker.current!.click()}>
        <Icon name="open" /> {children}
      </button>
    </>
  );
}
