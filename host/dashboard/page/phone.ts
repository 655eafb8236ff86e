import { useLayoutEffect, useState } from 'preact/hooks';

/** The same width as in phone.css. */
const PHONE = matchMedia('(max-width: 37.5rem)');

/** On a phone the table comes first, so some controls move down the page. */
export function useIsPhone(): boolean {
  const [isPhone, setPhone] = useState(PHONE.matches);
  useLayoutEffect(() => {
    const listener = () => setPhone(PHONE.matches);
    PHONE.addEventListener('change', listener);
    return () => PHONE.removeEventListener('change', listener);
  }, []);
  return isPhone;
}
