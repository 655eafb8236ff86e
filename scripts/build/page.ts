import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { build as bundle, type Plugin } from 'esbuild';
import { TOOLS_FILES, TOOLS_FOLDER } from '../../host/boards/flash/tools.js';
import { onePage } from '../../host/export/standalone.js';
import { NEEDS_NODE } from '../needs-node.js';
import { FOR_BROWSERS } from './browser.js';
import { licenceNotices } from './notices.js';

const PAGE = 'host/dashboard/page/web';
const BUDGET_BYTES = 1_500_000;

const filesIn = (folder: string) => readdirSync(folder).map((name) => `${folder}/${name}`);

/** Takes a file's `.web.ts` twin where it has one. What needs Node and is only imported on demand is left out. */
const platform: Plugin = {
  name: 'platform',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir, kind }) => {
      const stem = resolve(resolveDir, path).slice(0, -'.js'.length);
      if (existsSync(`${stem}.web.ts`)) return { path: `${stem}.web.ts` };
      const file = `${relative('.', stem).replaceAll(sep, '/')}.ts`;
      const isLeftOut = kind === 'dynamic-import' && NEEDS_NODE.some((start) => file.startsWith(start));
      return isLeftOut ? { path: 'command', namespace: 'left-out' } : undefined;
    });
    onLoad({ filter: /./, namespace: 'left-out' }, () => ({
      contents: 'throw new Error("That needs the gatherbot command.")',
    }));
  },
};

/** The web page, which holds what the other steps have built. */
export async function build(): Promise<void> {
  const firmware = filesIn('dist/firmware').filter((path) => !/\/(core|runtime-\w+)\.js$/.test(path));
  const tools = TOOLS_FILES.map((file) => `${TOOLS_FOLDER}/${file}`);
  const assets = [...firmware, ...tools, ...filesIn('dist/dashboard'), ...filesIn('examples/layouts')];
  const { outputFiles, metafile } = await bundle({
    entryPoints: [`${PAGE}/main.ts`, `${PAGE}/web.css`],
    outdir: 'dist',
    write: false,
    metafile: true,
    ...FOR_BROWSERS,
    format: 'iife',
    legalComments: 'none',
    plugins: [platform],
    alias: {
      'csv-parse/sync': 'csv-parse/browser/esm/sync',
      'csv-stringify/sync': 'csv-stringify/browser/esm/sync',
    },
    mainFields: ['browser', 'module', 'main'],
    define: {
      ASSETS: JSON.stringify(Object.fromEntries(assets.map((path) => [path, readFileSync(path, 'latin1')]))),
    },
  });
  const [script, style] = ['.js', '.css'].map(
    (ending) => outputFiles.find(({ path }) => path.endsWith(ending))!.text,
  );
  // Workers run the same script from a blob, and virtual boards evaluate the firmware.
  const allowed = " blob: 'unsafe-eval'; worker-src blob:";
  const notices = licenceNotices(['node_modules/espruino', ...Object.keys(metafile.inputs)]);
  const licences = `gatherbot\n\n${readFileSync('LICENSE', 'utf8')}\n\n${notices}`;
  const before = `<!--\n${licences.replace(/--!?>|<!--/g, '')}\n-->`;
  // Inside a script, "<!--" can make the parser overlook the closing tag.
  const page = onePage(script.replaceAll('<!--', '\\x3c!--'), style, { before, allowed });
  if (Buffer.byteLength(page) > BUDGET_BYTES) throw new Error(`the web page is over ${BUDGET_BYTES} bytes.`);
  writeFileSync('dist/gatherbot.html', page);
}
