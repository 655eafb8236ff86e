export const FIRMWARE_FILE = '.bootcde';
export const SETTINGS_FILE = 'gatherbot.json';

/** A board's own key: the two padded blocks with which HMAC begins its hashes (RFC 2104), then its salt and address. */
export const KEY_FILE = 'gb.key';
export const HMAC_BLOCK_BYTES = 64;

/** What differs between robots. It is a JSON file in Storage, so the firmware is the same bytes on each. */
export interface RobotSettings {
  /** Handed to the drive as it is. */
  readonly drive?: unknown;
}
