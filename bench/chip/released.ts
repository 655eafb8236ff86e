// An earlier release, built from git's history. Its own host code flashes it and talks to it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../host/system/paths.js';
import { blankRig } from '../../test/support/chip-rig.js';

export const RELEASED = '704e65b';

const MODULES = [
  ['host/files/config/config', 'host/boards/flash/flash', 'host/boards/flash/image', 'host/radio/link/link'],
  ['host/radio/link/pool', 'host/simulator/radio/simulated', 'shared/wire/messages', 'shared/wire/protocol'],
].flat();

/** Gives the exports of the modules above. */
export async function buildReleased() {
  const cwd = mkdtempSync(join(tmpdir(), 'gatherbot-released-'));
  process.on('exit', () => rmSync(cwd, { recursive: true, force: true }));
  const paths = ['host', 'shared', 'firmware', 'scripts', 'package.json', 'tsconfig.json'];
  execFileSync('git', ['archive', `--output=${join(cwd, 'source.tar')}`, RELEASED, ...paths], {
    cwd: packagePath(),
  });
  execFileSync('tar', ['-xf', 'source.tar'], { cwd });
  symlinkSync(packagePath('node_modules'), join(cwd, 'node_modules'), 'junction');
  const steps = ['core', 'firmware', 'espruino'].map(
    (step) => `await (await import('./scripts/build/${step}.ts')).build()`,
  );
  execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', steps.join(';')], {
    cwd,
  });
  const modules = await Promise.all(
    MODULES.map((name) => import(pathToFileURL(join(cwd, `${name}.ts`)).href)),
  );
  return Object.assign({}, ...modules);
}

/** A rig whose `look` goes through the released host to the released firmware. */
export async function releasedRig(old, kind) {
  const rig = await blankRig(kind);
  const { board, clock, key, entropy } = rig;
  const radio = new old.SimulatedRadio([board], { clock });
  const [robot] = old.parseConfig(JSON.stringify({ robots: [{ name: 'ada', board: kind }] })).robots;
  const job = { name: 'ada', address: '0', board: kind, image: old.imageOf(robot, key) };
  const { error } = await clock.drive(old.flashBoard({ radio, clock, entropy }, job));
  if (error) throw new Error(`${RELEASED} was not flashed: ${error}`);
  const link = new old.RobotLink('0', {
    radio,
    clock,
    key,
    entropy,
    pool: new old.LinkPool(1, clock),
    patienceMs: 15_000,
  });
  await clock.drive(link.hold());
  return {
    async look(view) {
      board.restartFigures();
      await clock.drive(link.request(old.LOOK, old.encodeView(view)));
      return { ms: board.figures.slowestAnswerMs, ...board.figures };
    },
    close: () => radio.close().then(() => rig.close()),
  };
}
