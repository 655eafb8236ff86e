import { BOARDS } from '../../../../files/config/boards.js';
import { counted } from '../../../../system/words.js';
import { flash } from '../flashing.js';
import { Action } from '../forms/action.js';
import { RobotList } from '../robot-list.js';
import { isReady, needing } from '../status.js';
import type { SetupStore } from '../store.js';

function outlook(setup: SetupStore, due: number): string {
  const { included, stored } = setup;
  if (included.length === 0) return 'Add the boards first.';
  if (!stored.isKeySaved) return 'Save the key first: flashed boards obey nobody without it.';
  if (due > 0) return `${counted(due, 'board')} to flash.`;
  return included.every((robot) => isReady(setup, robot))
    ? 'Every board is up to date.'
    : 'No connected board needs it.';
}

export function FlashStep({ setup }: { setup: SetupStore }) {
  const due = needing(setup, 'flash');
  const canFlash = due.length > 0 && Boolean(setup.stored.isKeySaved);
  const displaying = setup.included.find(({ board }) => BOARDS[board].display);
  return (
    <>
      <p class="lead">
        This puts gatherbot on each board, in place of the program that it has now. If it is cut short, just
        flash again.
      </p>
      <div class="buttons">
        <Action
          icon="board"
          isPrimary={canFlash}
          disabled={setup.isBusy || !canFlash}
          onClick={() => flash(setup, due)}
        >
          Flash
        </Action>
        <p class="aside">{outlook(setup, due.length)}</p>
      </div>
      <RobotList setup={setup} />
      {displaying && (
        <p class="note">
          A flashed {BOARDS[displaying.board].title} shows which robot it is: press its button B, and it
          spells the four digits that stand beside its name here.
        </p>
      )}
    </>
  );
}
