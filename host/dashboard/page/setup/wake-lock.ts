/** Keeps the screen on, where the browser allows that. */
export class WakeLock {
  private isWanted = false;
  private lock?: Promise<WakeLockSentinel | undefined>;

  constructor() {
    // The browser drops the lock whenever the page is hidden.
    document.addEventListener('visibilitychange', () => this.renew());
  }

  hold(isWanted: boolean): void {
    if (isWanted === this.isWanted) return;
    this.isWanted = isWanted;
    this.renew();
  }

  private renew(): void {
    void this.lock?.then((lock) => lock?.release());
    const isDue = this.isWanted && !document.hidden;
    this.lock = isDue ? navigator.wakeLock?.request('screen').catch(() => undefined) : undefined;
  }
}
