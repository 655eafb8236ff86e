/** Which of noble's bindings to use. Through BlueZ, Linux needs no root, and shares the adapter with the desktop. */
export const bindingName = (): string =>
  globalThis.process?.env.NOBLE_BINDINGS?.toLowerCase() ||
  (globalThis.process?.platform === 'linux' ? 'dbus' : 'default');

/** The operating system that those bindings are for, as `process.platform` names it. */
export const bluetoothSystem = (): string =>
  ({ mac: 'darwin', win: 'win32' })[bindingName()] ?? globalThis.process?.platform;
