import type { Problem } from '../../system/problem.js';

/** One line of the doctor's report. */
export interface Check {
  readonly subject: string;
  /** Set when the check is of one board. */
  readonly robot?: string;
  /** After a warning a run still works. */
  readonly status: 'ok' | 'warning' | 'failed';
  readonly finding: string;
  /** Present unless all is well. */
  readonly fix?: Problem;
}

export const passed = (subject: string, finding: string): Check => ({ subject, status: 'ok', finding });

export function warned(subject: string, finding: string, fix: Problem): Check {
  return { subject, status: 'warning', finding, fix };
}

export function failed(subject: string, finding: string, fix: Problem): Check {
  return { subject, status: 'failed', finding, fix };
}
