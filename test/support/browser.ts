import { createRequire } from 'node:module';
import { readFileSync } from 'node:fs';
import { afterAll, expect, onTestFinished } from 'vitest';
import { CHROMIUM_NEEDED, findChromium, launchChromium } from './chromium.js';
import { testNeeding } from './needs.js';

export const browserTest = () => testNeeding(findChromium(), CHROMIUM_NEEDED);

/** A blank page in a context of its own. The test fails if it throws or logs an error. */
async function watchedPage(browser, contextOptions, close) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...contextOptions });
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => {
    // A socket that cannot connect is how a page learns that its server has gone.
    if (message.type() === 'error' && !message.text().startsWith('WebSocket')) errors.push(message.text());
  });
  onTestFinished(async () => {
    await close(context);
    expect(errors).toEqual([]);
  });
  return page;
}

/** One browser for a test file, started on first use. Call it at the top of the file. It gives a maker of pages. */
export function sharedBrowser() {
  let launching;
  afterAll(async () => (await launching)?.close());
  return async (contextOptions = {}) =>
    watchedPage(await (launching ??= launchChromium()), contextOptions, (context) => context.close());
}

/** A page in a browser that ends with the current test. */
export async function pageInOwnBrowser(args, contextOptions = {}) {
  const browser = await launchChromium(args);
  return watchedPage(browser, contextOptions, () => browser.close());
}

/** What axe finds wrong with the page as it stands, one line for each element. */
export async function axeFindings(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run({ preload: false, resultTypes: ["violations"] })');
  return violations.flatMap(({ id, impact, nodes }) => nodes.map(({ html }) => `${impact} ${id}: ${html}`));
}
