// The forms, the files and the JSON are one config, and none of them loses what another has made.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parseConfig } from '../../../../host/files/config/config.js';
import { DC_DRIVE, KEY, virtualBoard } from '../../../support/boards.js';
import { browserTest } from '../../../support/browser.js';
import { scratch } from '../../../support/cli.js';
import { ADDRESSES } from '../../boards/flash/bench.js';
import { saved, shoot } from '../web/support.js';
import { addressOf, configOf, isInSight, readyFleet, setupScreen } from './support.js';

const test = browserTest();
const blankBoards = (count, kind) =>
  Promise.all(Array.from({ length: count }, (_, i) => virtualBoard({ kind, address: addressOf(i) })));
const CALIBRATED = { ...DC_DRIVE, calibration: { trackMm: 60, fullSpeedMmPerS: [150, -160] } };

test('with no adapter, a damaged key or a wrong config, it says why, in sight, and keeps what it had', async () => {
  const user = await setupScreen([], { adapter: 'absent', viewport: { width: 360, height: 640 } });
  await user.open('Open a config', 'flash.config.json', '{"robots": [{"name": "<i>ada"}]}');
  await user.open('Open a config', 'other.json', '{"robots": [{"nmae": "bo"}]}');
  expect(await user.message()).toMatch(/other\.json.*"name"/s);
  expect(await isInSight(user.screen.getByRole('alert'))).toBe(true);
  await user.step('Save the key');
  await user.open('Open a key', 'fleet.key', KEY.slice(2));
  expect(await user.message()).toMatch(/fleet\.key is damaged/);
  expect(await user.message()).not.toContain('docs/');
  await user.step('Add the boards');
  await user.press('Add a board');
  expect(await user.message()).toMatch(/no Bluetooth adapter/);
  await user.fill('Name of <i>ada', '');
  expect(await user.message()).toMatch(/^That was not changed: give a name of 1 to 40/);
  expect(await user.screen.getByLabel('Name of <i>ada').inputValue()).toBe('<i>ada');
});

test("a key and a config in each other's place are named, and neither is quoted or to be deleted", async () => {
  const user = await setupScreen([]);
  await user.open('Open a config', 'fleet.key', `${KEY}\n`);
  expect(await user.message()).toMatch(/^fleet\.key is a fleet key, not a fleet's config/);
  expect(await user.message()).not.toMatch(/[0-9a-f]{8}/);
  await user.open('Open a config', 'flash.config.json', configOf(3));
  await user.step('Save the key');
  await user.open('Open a key', 'flash.config.json', configOf(3));
  expect(await user.message()).toMatch(/^flash\.config\.json is a fleet's config, not a fleet key/);
  expect(await user.message()).not.toMatch(/delete|damaged/i);
});

test('an older config, or another drive, asks before it drops a calibration, and a row follows its drive', async () => {
  const configText = configOf(3, {}, () => CALIBRATED);
  const user = await readyFleet(configText);
  const { page, screen, devices } = user;
  await user.step('Files and JSON');
  await user.open('Open a config', 'old.json', configOf(3));
  expect(await user.message()).toMatch(
    /the drive and pins of r0, r1 and r2; the calibration of r0, r1 and r2/,
  );
  await shoot(page, 'older-config');
  await user.press('Keep what I have');
  expect((await user.stored()).configText).toBe(configText);
  await user.open('Open a config', 'old.json', configOf(3));
  await user.press('Open it anyway');
  expect((await user.stored()).configText).toBe(configOf(3));
  await user.press('Undo');

  await user.step('Add the boards');
  expect(await user.states()).toEqual(Array(3).fill('Ready'));
  await user.press('Change r1');
  await screen.getByLabel('Kind').selectOption('servo');
  expect(await user.message()).toBe('That drops the calibration of r1.');
  expect(await screen.getByLabel('Kind').inputValue()).toBe('dc');
  await user.press('Change anyway');
  expect(await user.states()).toEqual(['Ready', 'Needs flashing', 'Ready']);
  await shoot(page, 'change');
  await user.press('Undo');
  expect(await user.states()).toEqual(Array(3).fill('Ready'));
  // A pin that is in use changes places with the other.
  await screen.getByLabel('Left input 1').selectOption('D30');
  expect((await user.config()).robots[1].wheels.pins).toEqual({ left: [30, 2], right: [1, 31] });
  expect(await user.states()).toEqual(['Ready', 'Needs flashing', 'Ready']);

  await user.step('Files and JSON');
  await user.press('Forget this fleet');
  await user.press('Forget them');
  expect(await user.stored()).toBeNull();
  await user.open('Open a config', 'flash.config.json', configText);
  await user.step('Add the boards');
  expect(await user.states()).toEqual(Array(3).fill('Not connected'));
  await user.choose(devices[2], 'Connect r2');
  expect((await user.states())[2]).toBe('Locked');
});

test('what is typed in the JSON is saved, outlasts a new board and a reload, and Connect gives a board to its own row', async () => {
  const user = await setupScreen(await blankBoards(3));
  const { page, screen, devices } = user;
  const json = screen.getByRole('textbox', { name: 'flash.config.json' });
  const typed =
    '// Room 12\n{ "defaults": { "drive": "hand" }, "robots": [{ "name": "red" }, { "name": "blue" }] }';
  await user.step('Files and JSON');
  await json.fill(typed);
  expect(await saved(page, scratch(), () => user.press('Save the config'))).toBe(typed);

  await user.step('Add the boards');
  await user.choose(devices[0], 'Connect blue');
  await user.choose(devices[0], 'Connect red');
  expect(await user.message()).toBe('That board belongs to blue, so red still needs its own.');
  expect((await user.config()).robots.map(({ address }) => address)).toEqual([undefined, addressOf(0)]);
  await user.step('The table');
  await screen.getByLabel('Track with the webcam').uncheck();

  await user.step('Files and JSON');
  const broken = (await json.inputValue()).replace('"hand"', '"hnad"');
  expect(broken).toMatch(/^\/\/ Room 12/);
  await json.fill(broken);
  await screen.getByText(/line 2: defaults\.drive/).waitFor();
  await user.press('Save the config');
  expect(await user.message()).toMatch(/Mend it or discard it first/);
  await shoot(page, 'draft');
  await user.step('Add the boards');
  await user.press('Add a board');
  expect(await user.message()).toMatch(/Mend it or discard it first/);
  await user.reload();
  expect(await json.inputValue()).toBe(broken);
  await user.press('Discard this edit');
  await user.step('The table');
  expect(await screen.getByLabel('Track with the webcam').isChecked()).toBe(false);
});

test('the set-up that the page of 704e65b stored opens whole, and its board is updated', async () => {
  const released = new URL('../../boards/flash/fixtures/704e65b.json', import.meta.url);
  const { robot, files } = JSON.parse(readFileSync(released, 'utf8')).dc;
  const [address] = ADDRESSES;
  const mac = '0f8fad5bd9cb469fa16570867728950e';
  const robots = [
    { name: 'Zoë', address: mac, ...robot, start: { xMm: 300, yMm: 200, headingDeg: 90 } },
    { name: 'bo', address: addressOf(1), ...CALIBRATED, start: { xMm: 600, yMm: 500 } },
  ];
  const stored = {
    configText: `// Room 12\n${JSON.stringify({ version: 1, table: { widthMm: 900 }, robots }, null, 2)}\n`,
    key: KEY,
    isKeySaved: true,
    aliases: { [address]: mac },
    stops: [{ name: 'bo', pose: [640, 510, 0.5] }],
  };
  const user = await setupScreen([await virtualBoard({ files, address })], { stored, addresses: [address] });
  await user.connectAll();
  expect(await user.states()).toEqual(['Needs flashing', 'Not connected']);
  await user.step(/^Flash/);
  await user.press('Flash');
  expect(await user.states()).toEqual(['Ready', 'Not connected']);
  await user.step('The table');
  await user.screen.getByRole('button', { name: 'bo starts at 600, 500 mm' }).waitFor();
  await user.press('Next: Markers and camera');
  expect(await user.stored()).toEqual({ ...stored, passed: ['table'] });
});

test('built robots get the standard pins of their boards, and starts that are dragged on the table', async () => {
  const boards = [...(await blankBoards(2)), await virtualBoard({ kind: 'mdbt42q', address: addressOf(2) })];
  const user = await setupScreen(boards, { kinds: ['puckjs', 'puckjs', 'mdbt42q'] });
  const { page, screen } = user;
  await screen.getByRole('button', { name: /Built robots/ }).click();
  await user.connectAll();
  await user.step('The table');
  await user.fill('Width', '1,200');
  expect(await user.message()).toMatch(/Width was not changed/);
  await user.fill('Width', 1200);
  await user.fill('Depth', 800);
  await screen.getByText('have no start yet').waitFor();

  const cloth = await screen.locator('.cloth').boundingBox();
  async function drag(handle, xMm, yMm) {
    await handle.hover({ force: true });
    await page.mouse.down();
    await page.mouse.move(cloth.x + (cloth.width * xMm) / 1200, cloth.y + cloth.height * (1 - yMm / 800), {
      steps: 3,
    });
    await page.mouse.up();
  }
  const [turned, pushed] = await screen.locator('.start').all();
  await drag(turned.locator('.disc'), 300, 600);
  await drag(screen.locator('.knob'), 300, 790);
  await page.keyboard.press('ArrowRight');
  await drag(pushed.locator('.disc'), 310, 600);
  await screen.getByText(/The bodies of Ada and Bo overlap/).waitFor();
  await drag(pushed.locator('.disc'), 1250, 400);
  await shoot(page, 'dragged');

  await user.step(/^Run/);
  const { table, robots } = parseConfig(await saved(page, scratch(), () => user.press('Save the config')));
  expect([table.widthMm, table.heightMm]).toEqual([1200, 800]);
  expect(robots.map(({ start }) => start)).toEqual([
    [310, 600, Math.PI / 2],
    [1150, 400, 0],
    expect.any(Array),
  ]);
  expect(robots.map(({ drive, wheels }) => [drive, wheels.pins])).toEqual([
    ...Array(2).fill(['stepper', { left: [1, 2], right: [30, 31], enable: 28 }]),
    ['stepper', { left: [14, 15, 16, 17], right: [28, 29, 30, 31] }],
  ]);
  await user.step('The table');
  await user.press('Shuffle the starts');
  expect((await user.config()).robots[0].start).not.toEqual(robots[0].start);
  expect(await screen.locator('.note.bad').count()).toBe(0);
});
