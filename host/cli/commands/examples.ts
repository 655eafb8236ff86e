import type { Command } from 'commander';
import { GENERATED_NAMES as generated } from '../../files/layout/generate.js';
import { checkSize, formatLayout, listExamples, loadExample } from '../../files/layout/index.js';
import { packagePath } from '../../system/paths.js';
import { seedNumber, wholeNumber } from '../flags/parsers.js';
import { printJson } from '../output.js';

interface ExamplesFlags {
  readonly robots?: number;
  readonly seed: number;
  readonly json?: boolean;
}

function list(json: boolean): void {
  const examples = listExamples().map((example) => ({
    ...example,
    path: packagePath(example.path),
    robots: loadExample(example.name).robots.length,
  }));
  if (json) return printJson({ examples, generated });
  const width = Math.max(...examples.map(({ name }) => name.length));
  for (const { name, robots, description } of examples) {
    console.log(`${name.padEnd(width)}  ${String(robots).padStart(2)} robots  ${description}`);
  }
  console.log(`\nGenerated for any --robots and --seed: ${generated.join(' ')}`);
  console.log(
    '\nRun one with `gatherbot run NAME`, or start your own with `gatherbot examples NAME > mine.csv`.',
  );
}

function show(name: string, { robots, seed, json }: ExamplesFlags): void {
  const layout = loadExample(name, { robots, seed });
  checkSize(layout, robots, name);
  process.stdout.write(formatLayout(layout, json ? 'json' : 'csv'));
}

export function register(program: Command): void {
  program
    .command('examples')
    .description('list the example layouts, or print one')
    .argument('[name]', 'the example, "random" or the phase to print, as CSV')
    .option('--robots <n>', 'how many a generated layout has (default: 8)', wholeNumber(3, 64))
    .option('--seed <n>', 'the same seed gives the same layout', seedNumber, 1)
    .option('--json', 'print one JSON object')
    .action((name: string | undefined, flags: ExamplesFlags) =>
      name === undefined ? list(flags.json ?? false) : show(name, flags),
    );
}
