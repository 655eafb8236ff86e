import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../../../host/system/paths.js';

export const PAGE_URL = pathToFileURL(packagePath('dist/gatherbot.html')).href;

export const says = (page, text) => page.locator('.run-view').getByText(text).first().waitFor();
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const press = (page, name) => button(page, name).click();

/** Keeps the file that `action` has the page hand over, and gives its text. */
export async function saved(page, folder, action, name = undefined) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  const path = join(folder, name ?? download.suggestedFilename());
  await download.saveAs(path);
  return readFileSync(path, 'utf8');
}

export const fromSaveMenu = (page, folder, what) =>
  saved(page, folder, async () => {
    await press(page, 'Save');
    await page.getByRole('button', { name: what }).click();
  });

export async function gather(page) {
  await page.getByLabel('Speed').selectOption('16');
  await press(page, 'Play');
  await says(page, 'They met');
}

/** With SCREENSHOTS set to a folder, the tests leave pictures there to look at. */
export const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
