/** Runs npm, and again when the network broke: npm itself gives up on a download that is cut off midway. */
const { spawnSync } = require('node:child_process');

const TRIES = 5;
const BROKEN_CONNECTION =
  /npm (?:error|ERR!) code (ECONNRESET|EPIPE|E\w*TIME\w*OUT|ERR_SOCKET_TIMEOUT|EAI_AGAIN|E50[234])\b/;

/** Each try keeps what it fetched in npm's cache, so the next has less to do. Throws with all that npm said. */
function npm(args, { cwd, env } = {}) {
  // On Windows npm is a batch file, which only a shell starts.
  const options = { cwd, env: { ...process.env, ...env }, encoding: 'utf8', shell: process.platform === 'win32' };
  for (let tried = 1; ; tried++) {
    const { status, stdout, stderr, error } = spawnSync('npm', args, options);
    if (error) throw error;
    if (status === 0) return stdout;
    const [, code] = BROKEN_CONNECTION.exec(stderr) ?? [];
    if (!code || tried === TRIES) throw new Error(`npm ${args.join(' ')} failed:\n${stdout}${stderr}`);
    console.warn(`npm ${args[0]} lost its connection (${code}): try ${tried + 1} of ${TRIES}`);
  }
}

module.exports = { npm };
