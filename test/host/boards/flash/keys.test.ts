// What a false, stolen or overheard board gives away.
import { createHmac, hkdfSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { decodePacket, encodePacket } from '../../../../shared/wire/packet.js';
import * as wire from '../../../../shared/wire/protocol.js';
import { withConnection } from '../../../../host/boards/flash/connection.js';
import { sayHello, identityOf } from '../../../../host/radio/link/handshake.js';
import { boardKeyOf, macOf } from '../../../../host/radio/link/keys.js';
import { bytesOfText, textOf } from '../../../../host/system/bytes.js';
import { DC_DRIVE, filesOfImage, imageFor, KEY } from '../../../support/boards.js';
import { releasedFiles } from '../../../support/released.js';
import { Wire } from '../../../support/wired-board.js';
import { ADDRESSES, benchOf } from './bench.js';

const [ADA, BO] = ADDRESSES;

const flashedAt = (address) => filesOfImage(imageFor(), address);
const cardIn = (keyFile) => bytesOfText(keyFile.slice(128));
const keyIn = (keyFile) => bytesOfText(keyFile.slice(0, 32)).map((byte) => byte ^ 0x36);
const proofsIn = (sent) => sent.filter((packet) => packet.charCodeAt(0) === wire.PROOF);

/** Whether the start of a secret is in the text in any spelling, at any alignment of base64. */
function reveals(text, secret) {
  const bytes = Buffer.from(secret);
  const spellings = [0, 1, 2].map((at) => bytes.subarray(at, at + 9).toString('base64'));
  return [...spellings, bytes.toString('latin1', 0, 9), bytes.toString('hex', 0, 9)].some((part) =>
    text.includes(part),
  );
}

function secretsOf(keyFile) {
  const blocks = [0, 64].map((at) => bytesOfText(keyFile.slice(at, at + 32)));
  return [bytesOfText(KEY), Buffer.from(KEY, 'hex'), keyIn(keyFile), ...blocks];
}

/** Changes the packets of one type on their way from the first board. */
function tamper({ boards: [board] }, type, change) {
  const accept = board.accept.bind(board);
  board.accept = (central) =>
    accept({
      notify: (service, bytes) => central.notify(service, bytes[0] === type ? change(bytes) : bytes),
      dropped: (cause) => central.dropped(cause),
    });
}

test("a board's key and MACs are HKDF and HMAC as Node computes them, and stay so", () => {
  const card = Uint8Array.from({ length: 16 }, (_, i) => i);
  const info = Buffer.concat([Buffer.from('gatherbot board key'), card.subarray(10)]);
  const key = new Uint8Array(hkdfSync('sha256', KEY, card.subarray(0, 10), info, 32));
  expect(boardKeyOf(KEY, card)).toEqual(key);
  const mac = createHmac('sha256', key).update('\x03').update(card).digest().subarray(0, 16);
  expect(macOf(key, wire.PROOF, card)).toEqual(new Uint8Array(mac));
});

test('new boards get keys of their own, and neither they nor the air get the fleet key', async () => {
  const bench = await benchOf({}, {});
  for (const address of ADDRESSES)
    expect(await bench.flash(address)).toMatchObject({ isKeyNew: true, identity: address });
  const [one, other] = bench.boards.map(({ files }) => files.get('gb.key'));
  expect(keyIn(one)).not.toEqual(keyIn(other));
  const everything = [...bench.sent, ...bench.boards.flatMap(({ files }) => [...files.values()])].join('');
  expect(secretsOf(one).map((secret) => reveals(everything, secret))).toEqual([
    false,
    false,
    false,
    true,
    true,
  ]);
});

test('where the radio shows no address, the board is known by its own', async () => {
  const bench = await benchOf({});
  const address = await new Wire(bench.boards[0]).evaluate('NRF.getAddress()');
  bench.boards[0].powerOff();
  await bench.boards[0].powerOn();
  expect(await bench.flash('device-0')).toMatchObject({ outcome: 'flashed', identity: address });
  expect(await bench.open('elsewhere-0')).toMatchObject({ identity: address });
});

test("a false board that plays new, with a real one's Storage but for its key, is sent nothing that opens that one", async () => {
  const real = flashedAt(ADA);
  const bench = await benchOf({ 'gb.key': '\0'.repeat(128) + real['gb.key'].slice(128) }, real);
  expect(await bench.flash(ADA)).toMatchObject({ outcome: 'flashed', isKeyNew: true });
  const given = bench.boards[0].files.get('gb.key');
  expect(cardIn(given)).not.toEqual(cardIn(real['gb.key']));
  const attack = new Wire(bench.boards[1]);
  attack.send(wire.PROOF, 0, macOf(keyIn(given), wire.PROOF, await attack.challenge()));
  expect((await attack.next()).type).toBe(wire.REFUSED);
});

test('a false board that replays a recorded handshake is found out, and flash sends it nothing', async () => {
  const bench = await benchOf(flashedAt(ADA));
  await bench.open();
  const [challenge, card, welcome, proof] = bench.heard.map(bytesOfText);
  const recorded = {
    [wire.HELLO]: challenge,
    [wire.IDENTIFY]: card,
    [wire.PROOF]: welcome,
    [wire.HOST_CHALLENGE]: proof,
  };
  bench.boards[0].accept = (central) => {
    let line = '';
    const write = (service, bytes) => {
      if (service === 'robot') return central.notify(service, recorded[bytes[0]]);
      if (!(line += textOf(bytes)).endsWith('\n')) return;
      const answer = recorded[atob(line.slice(3)).charCodeAt(0)];
      line = '';
      central.notify(service, bytesOfText(`$${btoa(textOf(answer))}\n`));
    };
    return { write, close() {} };
  };
  await expect(bench.open()).rejects.toMatchObject({ reason: 'impostor' });
  bench.sent.length = 0;
  expect(await bench.flash(ADA, imageFor(DC_DRIVE))).toMatchObject({
    error: 'it cannot prove that it holds its key',
    fix: { cause: 'false-board' },
  });
  expect(bench.sent.join('')).toMatch(/^(\/\/#\S+\n){4}$/);
});

test("a stolen board cannot answer at another's address, under its own identity or the other's", async () => {
  const stolen = flashedAt(BO);
  const renamed = { ...stolen, 'gb.key': stolen['gb.key'].slice(0, -1) + '\0' };
  const bench = await benchOf(stolen);
  await expect(bench.open(ADA)).rejects.toThrow(`it says that it is the board at ${BO}`);
  expect(proofsIn(bench.sent)).toEqual([]);
  await expect((await benchOf(renamed)).open(ADA)).rejects.toMatchObject({ reason: 'refused' });
});

test("a false board cannot hand the host's own proof back, nor change the welcome that it passes on", async () => {
  const mirror = await benchOf(flashedAt(ADA));
  const reflect = () =>
    encodePacket(wire.BOARD_PROOF, 0, decodePacket(bytesOfText(proofsIn(mirror.sent)[0])).body);
  tamper(mirror, wire.BOARD_PROOF, reflect);
  await expect(mirror.open()).rejects.toMatchObject({ reason: 'impostor' });

  const stale = await benchOf(flashedAt(ADA));
  tamper(stale, wire.WELCOME, (bytes) => bytes.with(8, ~bytes[8]));
  await expect(stale.open()).rejects.toMatchObject({ reason: 'impostor' });
});

test("whoever passes a run's handshake on is let in, but not into the console", async () => {
  const bench = await benchOf(flashedAt(ADA));
  const password = await bench.open(ADA, async (session, connection) => {
    // Any packet is the relay's to send, and all that it knows is what it has heard.
    const unlocked = await session.unlock();
    const guesses = [...bench.heard, ...bench.sent].flatMap((packet) => [
      packet.slice(4),
      btoa(packet.slice(4, 16)),
    ]);
    await connection.listen('repl', () => {});
    const type = (line) => connection.write('repl', bytesOfText(`${line}\n`));
    for (const guess of guesses) await type(guess);
    await session.request(wire.REPORT);
    await session.request(wire.REPORT);
    expect(bench.heard.join('')).toContain('Invalid password');
    expect(bench.heard.join('')).not.toContain('Logged in');
    await type(unlocked);
    await session.request(wire.REPORT);
    return unlocked;
  });
  expect(bench.heard.join('')).toContain('Logged in');
  expect(await bench.open(ADA, (session) => session.unlock())).not.toBe(password);
});

test('a board of the first release is updated with no secret on the air, and is then up to date', async () => {
  const bench = await benchOf({
    ...releasedFiles('dc'),
    'gatherbot.json': `{"key":"${KEY}"}`,
    'notes.txt': 'mine',
  });
  const image = imageFor(DC_DRIVE);
  expect(await bench.flash(ADA, image)).toMatchObject({ outcome: 'flashed', isKeyNew: true, identity: ADA });
  const { files } = bench.boards[0];
  expect(Object.fromEntries(files)).toEqual({
    ...filesOfImage(image),
    'gb.key': expect.any(String),
    'notes.txt': 'mine',
  });
  const context = [...bench.sent, ...bench.heard].join('');
  expect(secretsOf(files.get('gb.key')).filter((secret) => reveals(context, secret))).toEqual([]);
  expect((await bench.flash(ADA, image)).outcome).toBe('up-to-date');
});

test('a run answers no challenge of protocol 1, which could be passed on to a board with the fleet key', async () => {
  const bench = await benchOf(releasedFiles());
  await expect(bench.open()).rejects.toMatchObject({
    message: 'it speaks protocol 1, and this gatherbot 2',
    fix: { cause: 'other-protocol' },
  });
  expect(proofsIn(bench.sent)).toEqual([]);
});

test('a false board that plays the first release to flash gets no key at all', async () => {
  const files = releasedFiles();
  const [firmware, settings] = Object.keys(files);
  // It has some other key, and welcomes any proof.
  files[settings] = files[settings].replace(KEY, 'ee'.repeat(32));
  files['.bootcde'] = `var gatherbotFiles=["${firmware}","${settings}"],real=btoa;${files[firmware]};
    btoa=function(data){return data.length==16?"":real(data)}`;
  const bench = await benchOf(files);
  expect((await bench.flash()).error).toBe('the key that it stored is not the right one');
  const card = cardIn(bench.boards[0].files.get('gb.key'));
  const key = boardKeyOf(KEY, card);
  const secrets = [bytesOfText(KEY), key, key.map((byte) => byte ^ 0x36)];
  expect(secrets.filter((secret) => reveals(bench.sent.join(''), secret))).toEqual([]);
});

test('a board tells its identity to a host with no key, unless it is of the first release', async () => {
  const bench = await benchOf(releasedFiles(), flashedAt(BO));
  const ask = (address) =>
    withConnection(bench, address, async (connection) => identityOf(await sayHello(connection, bench)));
  expect(await bench.clock.drive(Promise.all(ADDRESSES.map(ask)))).toEqual([undefined, BO]);
});
