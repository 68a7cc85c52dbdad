import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/ that each folder may import, besides itself and support/. */
const MAY_IMPORT = {
  support: [],
  network: [],
  kernels: [],
  parallel: [],
  formats: ['network'],
  sparse: ['network', 'kernels'],
  partition: ['network', 'sparse', 'formats'],
  methods: ['network', 'kernels', 'parallel', 'sparse', 'partition'],
  studies: ['network', 'kernels', 'parallel', 'sparse', 'partition', 'methods', 'formats'],
  report: ['network', 'partition', 'methods', 'studies'],
  cli: ['network', 'partition', 'methods', 'formats', 'studies', 'report'],
};

function importsOneWay([folder, allowed]) {
  const barred = Object.keys(MAY_IMPORT).filter((other) => ![folder, 'support', ...allowed].includes(other));
  if (barred.length === 0) return [];
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration)[source.value=/^(\\.\\.\\u002f)+(${barred.join('|')})\\u002f/]`;
  const message = `${folder}/ may import only ${['support', ...allowed].join('/, ')}/.`;
  return [{ files: [`src/${folder}/**/*.ts`], rules: { 'no-restricted-syntax': ['error', { selector, message }] } }];
}

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['src/**/*.ts', 'bench/**/*.ts'],
    ignores: ['src/**/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'exitCode', 'stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: 'Only cli/ prints or exits.',
        })),
      ],
    },
  },
  Object.entries(MAY_IMPORT).flatMap(importsOneWay),
);
