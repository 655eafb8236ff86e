// The camera view on a page of its own.
import { findingsOf } from '../findings.js';
import type { Progress } from './pipeline.js';
import { mount, type MountOptions } from './view.js';

const element = document.getElementById('view')!;
document.documentElement.dataset.theme = matchMedia('(prefers-color-scheme: dark)').matches
  ? 'dark'
  : 'light';

const post = (path: string, body?: string) =>
  fetch(`${path}?${location.hash.slice(1)}`, { method: 'POST', body });

/** Sends a frame's findings to the doctor. Once the feed has closed, the doctor has gone too. */
function sendFindings({ result, framesPerSecond, isConnected }: Progress): void {
  if (!result || !isConnected) return;
  const findings = findingsOf(result, { framesPerSecond, workMs: result.workMs });
  post('/findings', JSON.stringify(findings)).catch(() => {});
}

const response = await post('/options');
if (response.ok) {
  const { wantsFindings, ...options } = (await response.json()) as MountOptions & { wantsFindings: boolean };
  mount(element, { ...options, onProgress: wantsFindings ? sendFindings : undefined });
} else element.textContent = await response.text();

// Each run prints this address with a new token, and opening that in the same tab loads nothing by itself.
addEventListener('hashchange', () => location.reload());
