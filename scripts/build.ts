import { rmSync } from 'node:fs';
import { messageOf } from '../host/system/errors.js';
import { build as assets } from './build/assets.js';
import { build as browser } from './build/browser.js';
import { build as core } from './build/core.js';
import { build as firmware } from './build/firmware.js';
import { build as host } from './build/host.js';
import { build as page } from './build/page.js';
import { build as vendor } from './build/vendor.js';

rmSync('dist', { recursive: true, force: true });

try {
  // The host compiles in a process of its own, beside the other steps. The page holds what the others write.
  const others = async (): Promise<void> => {
    for (const step of [firmware, core, browser, assets, page]) await step();
  };
  await Promise.all([host().then(vendor), others()]);
} catch (error) {
  console.error(`Build failed: ${messageOf(error)}`);
  process.exitCode = 1;
}
