// The form for how a robot is built. Its choices and its pins come from the lists of drives and boards.
import { BOARD_KINDS, BOARDS } from '../../../../files/config/boards.js';
import {
  type Build,
  descriptionOf,
  type PinNames,
  standardBuild,
  standardPins,
} from '../../../../files/config/builds.js';
import type { SetupStore } from '../store.js';
import { Action } from './action.js';
import { NumberField, SelectField } from './fields.js';

interface Props {
  readonly setup: SetupStore;
  readonly build: Build;
  onChange(build: Build): void;
}

const SIDES = { left: 'Left', right: 'Right' } as const;

export const titleOf = (drive: Build['drive']): string =>
  descriptionOf(drive)?.title ?? (drive === 'hand' ? 'Carried by hand' : 'Board alone');

/** A pin that is in use changes places with the one that it replaces, so no pin is ever used twice. */
function swapped({ left, right, enable }: PinNames, old: string, chosen: string): PinNames {
  const swap = (pin: string) => (pin === old ? chosen : pin === chosen ? old : pin);
  return { left: left.map(swap), right: right.map(swap), enable: enable && swap(enable) };
}

function Pins({ setup, build, pins, onChange }: Props & { pins: PinNames }) {
  const { counts, roles, needsEnableAt } = descriptionOf(build.drive)!.wiring!;
  const setPins = (changed?: PinNames) => onChange({ ...build, pins: changed });
  const free = BOARDS[build.board].freePins.map((pin) => [`D${pin}`, `D${pin}`] as const);
  const spare = free.filter(([pin]) => ![...pins.left, ...pins.right].includes(pin));
  const possible = counts.filter((count) => count === pins.left.length || standardPins(build, count));
  const standard = standardPins(build);
  return (
    <>
      <div class="fields">
        {Object.entries(SIDES).map(([side, title]) => (
          <div class="wheel">
            {pins[side as keyof typeof SIDES].map((pin, i) => (
              <SelectField
                {...{ setup, label: `${title} ${roles[i]}`, value: pin, options: free }}
                onChange={(chosen) => setPins(swapped(pins, pin, chosen))}
              />
            ))}
          </div>
        ))}
      </div>
      <div class="fields">
        <SelectField
          {...{ setup, label: 'Enable', value: pins.enable ?? '' }}
          options={pins.left.length === needsEnableAt ? spare : [['', 'none'], ...spare]}
          onChange={(enable) => setPins({ ...pins, enable: enable || undefined })}
        />
        {possible.length > 1 && (
          <SelectField
            {...{ setup, label: 'Pins for each wheel', value: String(pins.left.length) }}
            options={possible.map((count) => [String(count), String(count)])}
            onChange={(count) => setPins(standardPins(build, Number(count)))}
          />
        )}
        {descriptionOf(build.drive)!.pwmHz && (
          <NumberField
            {...{ setup, label: 'PWM frequency', unit: 'Hz' }}
            value={build.pwmHz ?? descriptionOf(build.drive)!.pwmHz}
            onChange={(pwmHz) => onChange({ ...build, pwmHz })}
          />
        )}
        {JSON.stringify(pins) === JSON.stringify(standard) ? (
          <p class="aside">These are the standard pins.</p>
        ) : (
          <Action icon="undo" disabled={setup.isBusy} onClick={() => setPins(standard)}>
            Use the standard pins
          </Action>
        )}
      </div>
    </>
  );
}

interface FormProps extends Props {
  readonly drives: readonly Build['drive'][];
  /** False once the boards have said what they are. */
  readonly asksBoard: boolean;
}

export function BuildForm({ drives, asksBoard, ...props }: FormProps) {
  const { setup, build, onChange } = props;
  const { drive, board, pins } = build;
  const description = descriptionOf(drive);
  return (
    <div class="build">
      <div class="fields">
        <SelectField
          {...{ setup, label: 'Kind', value: drive }}
          options={[...new Set([...drives, drive])].map((one) => [one, titleOf(one)])}
          onChange={(chosen) => onChange(standardBuild(chosen, board))}
        />
        {asksBoard && !description?.board && (
          <SelectField
            {...{ setup, label: 'Board', value: board }}
            options={BOARD_KINDS.map((kind) => [kind, BOARDS[kind].title])}
            onChange={(chosen) => onChange(standardBuild(drive, chosen))}
          />
        )}
        {description && <p class="aside">{description.hardware}</p>}
      </div>
      {pins && <Pins {...props} pins={pins} />}
    </div>
  );
}
