import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';
import { NEEDS_NODE } from './scripts/needs-node.js';

const FLAG_OR_COMMAND = '/(^| |\\W\\()--(?!own|dashes|include=)[a-z]|[Rr]un gatherbot [a-z]/';

export default ts.config(
  { ignores: ['dist', 'test/**/fixtures'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // Espruino gives its built-in modules through require.
  { files: ['firmware/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['host/**'],
    ignores: NEEDS_NODE.map((start) => (start.endsWith('/') ? `${start}**` : start)),
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'global', 'require', 'setImmediate'] },
  },
  {
    files: ['host/**'],
    ignores: ['host/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "MemberExpression[object.name='process'][property.name=/^(argv|std(in|out|err)|exit(Code)?)$/]",
          message: 'Only cli reads flags, prints and exits.',
        },
        {
          selector:
            'CallExpression[callee.property.name=/^(on|once|addListener)$/][arguments.0.value=/^SIG/]',
          message: 'Only cli handles signals.',
        },
        {
          selector: `:matches(Literal[value=${FLAG_OR_COMMAND}], TemplateElement[value.raw=${FLAG_OR_COMMAND}])`,
          message: 'Only cli names flags and commands. Give the problem a cause, from system/problem.ts.',
        },
      ],
    },
  },
);
