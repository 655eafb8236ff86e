import { listed } from '../words.js';

const MOST_NAMED = 4;

/** "Ada, Bo and Cy", or the first few of a longer list. */
export function namesOf(robots: readonly { readonly name: string }[]): string {
  const names = robots.map(({ name }) => name);
  const others = names.length > MOST_NAMED ? names.splice(MOST_NAMED - 1).length : 0;
  return listed(others > 0 ? [...names, `${others} others`] : names);
}

/** The names with their verb, such as "Ada does" or "Ada and Bo do". */
export const namesWith = (
  robots: readonly { readonly name: string }[],
  one: string,
  several: string,
): string => `${namesOf(robots)} ${robots.length === 1 ? one : several}`;

/** What a board advertises or displays of its address. */
export const digitsOf = (address: string): string => address.replaceAll(':', '').slice(-4);
