import { useLayoutEffect, useRef } from 'preact/hooks';
import type { SetupStore } from '../store.js';

interface FieldProps<T> {
  readonly setup: SetupStore;
  readonly label: string;
  readonly value: T;
  onChange(value: T): void;
}

/** A field is taken when it is left, or at Enter. It then shows what the config holds, even if that refused it. */
function useInput(shown: string, take: (text: string) => void) {
  const ref = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => void (ref.current!.value = shown), [shown]);
  function onChange() {
    const text = ref.current!.value.trim();
    ref.current!.value = shown;
    if (text !== shown) take(text);
  }
  return { ref, onChange, autocomplete: 'off' };
}

export function NameField({ setup, label, value, onChange }: FieldProps<string>) {
  const input = useInput(value, onChange);
  return (
    <input {...input} class="robot-name" aria-label={label} disabled={setup.isBusy} spellcheck={false} />
  );
}

interface NumberProps extends FieldProps<number | undefined> {
  readonly unit?: string;
  /** What an empty field stands for. */
  readonly placeholder?: string;
}

/** A decimal comma is read as a point, except where it could be marking thousands. */
export function NumberField({ setup, label, value, unit, placeholder, onChange }: NumberProps) {
  const input = useInput(String(value ?? ''), (text) => {
    const number = text.replace(/,(\d{1,2})$/, '.$1');
    if (text === '') onChange(undefined);
    else if (/^-?\d+(\.\d+)?$/.test(number)) onChange(Number(number));
    else setup.tell(`${label} was not changed: give a plain number${unit ? `, in ${unit}` : ''}.`, 'bad');
  });
  return (
    <label class="field">
      <span>
        {label} {unit && <span class="unit">({unit})</span>}
      </span>
      <input {...input} inputMode="decimal" placeholder={placeholder} disabled={setup.isBusy} />
    </label>
  );
}

interface SelectProps<T> extends FieldProps<T> {
  readonly options: readonly (readonly [value: T, title: string])[];
}

export function SelectField<T extends string>({ setup, label, value, options, onChange }: SelectProps<T>) {
  return (
    <label class="field">
      <span>{label}</span>
      <select
        value={value}
        disabled={setup.isBusy}
        onChange={({ currentTarget }) => onChange(currentTarget.value as T)}
      >
        {options.map(([option, title]) => (
          <option value={option}>{title}</option>
        ))}
      </select>
    </label>
  );
}
