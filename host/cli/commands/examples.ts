import type { Command } from 'commander';
import { printJson } from '../output.js';

async function list(json: boolean): Promise<void> {
  const { listExamples, loadExample } = await import('../../files/layout/index.js');
  const examples = listExamples().map((example) => ({
    ...example,
    robots: loadExample(example.name).robots.length,
  }));
  if (json) return printJson({ examples });
  const width = Math.max(...examples.map(({ name }) => name.length));
  for (const { name, robots, description } of examples) {
    console.log(`${name.padEnd(width)}  ${String(robots).padStart(2)} robots  ${description}`);
  }
  console.log(
    '\nRun one with `gatherbot run NAME`, or start your own with `gatherbot examples NAME > mine.csv`.',
  );
}

async function show(name: string, json: boolean): Promise<void> {
  const { formatLayout, loadExample } = await import('../../files/layout/index.js');
  process.stdout.write(formatLayout(loadExample(name), json ? 'json' : 'csv'));
}

export function register(program: Command): void {
  program
    .command('examples')
    .description('list the example layouts, or print one')
    .argument('[name]', 'the example to print, as CSV')
    .option('--json', 'print one JSON object')
    .action((name: string | undefined, { json = false }: { json?: boolean }) =>
      name === undefined ? list(json) : show(name, json),
    );
}
