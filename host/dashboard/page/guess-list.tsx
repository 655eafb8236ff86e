import type { Guesses } from './guesses.js';
import { IconButton } from './icon.js';

/** In place of the rule's answers while the class guesses: whose each guess is. */
export function GuessList({ guesses }: { guesses: Guesses }) {
  const { all } = guesses;
  return (
    <section class="rule guess-list" aria-labelledby="rule-title">
      <h2 id="rule-title">Guesses</h2>
      {all.length === 0 && (
        <p class="aside">The circle, the target and the reason stay hidden until you press Play.</p>
      )}
      <ul>
        {all.map(({ number, name }) => (
          <li key={number}>
            <b>{number}</b>
            <input
              aria-label={`Whose is guess ${number}?`}
              placeholder="Whose?"
              maxLength={24}
              value={name}
              onInput={({ currentTarget }) => guesses.change(number, { name: currentTarget.value })}
              onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
            />
            <IconButton
              icon="close"
              label={`Remove guess ${number}`}
              onClick={() => guesses.remove(number)}
            />
          </li>
        ))}
      </ul>
      {all.length > 1 && <button onClick={() => guesses.set([])}>Remove all guesses</button>}
    </section>
  );
}
