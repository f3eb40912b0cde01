/** Makes a fresh clone ready to run: installs where the lock file is newer than the install, and builds. */
const fs = require('node:fs');
const path = require('node:path');
const { npm } = require('./npm');

const root = path.join(__dirname, '..');
const changedAt = (file) => fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.log('Installing the packages...');
  // The serial binding and the bundler both come prebuilt, so no install script is needed.
  console.log(npm(['ci', '--include=dev', '--ignore-scripts'], { cwd: root }).trim());
}
require('./build');
