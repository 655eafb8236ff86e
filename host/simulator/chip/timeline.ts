/** Something that the chip's hardware will do at a time. It is set to one time at most. */
export interface Alarm {
  set(atMs: number): void;
  cancel(): void;
}

/** The chip's own time, which instructions and sleep advance. */
export class Timeline {
  nowMs = 0;
  /** When the next alarm is due. */
  nextMs = Infinity;
  private readonly due = new Map<() => void, number>();

  alarm(action: () => void): Alarm {
    return {
      set: (atMs) => {
        this.due.set(action, atMs);
        this.findNext();
      },
      cancel: () => {
        if (this.due.delete(action)) this.findNext();
      },
    };
  }

  /** Each alarm on the way fires at its own time. */
  advanceTo(timeMs: number): void {
    while (this.nextMs <= timeMs) {
      const [action, atMs] = [...this.due].find(([, atMs]) => atMs === this.nextMs)!;
      this.nowMs = Math.max(this.nowMs, atMs);
      this.due.delete(action);
      this.findNext();
      action();
    }
    this.nowMs = Math.max(this.nowMs, timeMs);
  }

  private findNext(): void {
    this.nextMs = Math.min(...this.due.values());
  }
}
