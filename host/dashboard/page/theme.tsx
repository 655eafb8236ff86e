import { useLayoutEffect, useState } from 'preact/hooks';
import { IconButton } from './icon.js';
import { readStored, writeStored } from './storage.js';

const STORAGE_KEY = 'gatherbot-theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');

/** The page follows the system until the user chooses: a projector often wants the other one. */
export function ThemeButton() {
  const [chosen, setChosen] = useState(() => readStored('local', STORAGE_KEY));
  const [isSystemDark, setSystemDark] = useState(prefersDark.matches);
  const isDark = chosen ? chosen === 'dark' : isSystemDark;
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = isDark ? 'dark' : 'light';
    prefersDark.onchange = ({ matches }) => setSystemDark(matches);
  }, [isDark]);

  function toggle() {
    // Going back to the system's colours follows the system again.
    const theme = isDark !== isSystemDark ? undefined : isDark ? 'light' : 'dark';
    writeStored('local', STORAGE_KEY, theme);
    setChosen(theme);
  }
  return (
    <IconButton
      icon={isDark ? 'sun' : 'moon'}
      label={isDark ? 'Light colours' : 'Dark colours'}
      onClick={toggle}
    />
  );
}
