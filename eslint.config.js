const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** Imports point one way: nodes -> node-red -> devices -> simulator -> core. */
const mayNotImport = (files, ...layers) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `(^|/)(${layers.join('|')})(/|$)`, message: 'Imports point towards src/core.' }] },
    ],
  },
});

module.exports = defineConfig(
  { ignores: ['dist', 'resources', '.node-red', '.cache'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  {
    files: ['test/system/**/*.js', 'scripts/screenshots.js'],
    languageOptions: { globals: { ...globals.browser, RED: 'readonly' } },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  mayNotImport(['src/core/**'], 'simulator', 'devices', 'node-red', 'editor', 'nodes'),
  mayNotImport(['src/simulator/**'], 'devices', 'node-red', 'editor', 'nodes'),
  mayNotImport(['src/devices/**'], 'node-red', 'editor', 'nodes'),
  mayNotImport(['src/node-red/**'], 'editor', 'nodes'),
);
