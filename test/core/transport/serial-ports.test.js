const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { listSerialPorts } = require('../../../dist/src/core/transport/serial-ports');

describe('the list of ports', () => {
  it('has the stable paths first, each with the device behind it', async () => {
    const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'rs485-')));
    const [device, stable] = [path.join(dir, 'ttyUSB0'), path.join(dir, 'by-id/usb-adapter')];
    fs.writeFileSync(device, '');
    fs.mkdirSync(path.dirname(stable));
    fs.symlinkSync(device, stable);
    const [first] = await listSerialPorts(path.dirname(stable));
    fs.rmSync(dir, { recursive: true });
    assert.deepEqual(first, { path: stable, detail: device });
  });
});
