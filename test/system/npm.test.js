const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const { promisify } = require('node:util');
const { cleanUp, onCleanUp, ROOT, tempDir } = require('./support/processes');

const LISTING = JSON.stringify({
  name: 'thing',
  'dist-tags': { latest: '1.2.3' },
  versions: { '1.2.3': { name: 'thing', version: '1.2.3' } },
});

function cutOff(response) {
  response.writeHead(200, { 'content-length': LISTING.length });
  response.write(LISTING.slice(0, 20), () => response.socket.end());
}
const whole = (response) => response.end(LISTING);
const missing = (response) => response.writeHead(404).end('{}');

/** Has the real npm ask a registry on loopback, which gives these answers in turn, and the last one from then on. */
async function askRegistry(...answers) {
  let asked = 0;
  const server = http.createServer((_, response) => (answers[asked++] ?? answers.at(-1))(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => server.close());
  const registry = `http://127.0.0.1:${server.address().port}/`;
  const args = ['view', 'thing', 'version', '--registry', registry, '--noproxy', '127.0.0.1', '--cache', tempDir()];
  args.push('--no-update-notifier');
  const program = `process.stdout.write(require('./scripts/npm').npm(${JSON.stringify(args)}))`;
  const outcome = await promisify(execFile)(process.execPath, ['-e', program], { cwd: ROOT }).catch((error) => error);
  return { asked, stdout: outcome.stdout, stderr: outcome.stderr };
}

describe('installing', () => {
  afterEach(cleanUp);

  it('goes on after a download is cut off midway', async () => {
    const { asked, stdout, stderr } = await askRegistry(cutOff, cutOff, whole);
    assert.deepEqual([asked, stdout], [3, '1.2.3\n']);
    assert.match(stderr, /lost its connection \(ECONNRESET\): try 3 of 5/);
  });

  it('gives up on a connection that always breaks, and says what npm said', async () => {
    const { asked, stderr } = await askRegistry(cutOff);
    assert.equal(asked, 5);
    assert.match(stderr, /failed:[^]*code ECONNRESET/);
  });

  it('takes a refusal as final', async () => {
    const { asked, stderr } = await askRegistry(missing);
    assert.equal(asked, 1);
    assert.match(stderr, /failed:[^]*code E404/);
  });
});
