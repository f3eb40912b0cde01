const assert = require('node:assert/strict');
const { delay, lose, when } = require('../../dist/src/simulator/faults');
const { framed, Rig } = require('../support/rig');

function start(settings) {
  const rig = new Rig();
  return { rig, plc: rig.device('ge-rtu', settings) };
}

describe('ge-rtu', () => {
  it('takes references as people type them', async () => {
    const { rig, plc } = start({ references: '%q00005, Q6; %R1-%R2 %ai3,\n r200 : real, %I7 - 8' });
    assert.deepEqual(Object.keys(await plc.ask('read')), ['%Q5', '%Q6', '%R1', '%R2', '%AI3', '%R200', '%I7', '%I8']);
    assert.deepEqual(rig.take(), [
      '01 03 00 00 00 02',
      '01 03 00 C7 00 02',
      '01 04 00 02 00 01',
      '01 01 00 04 00 02',
      '01 02 00 06 00 02',
    ]);
  });

  it('names what is wrong with a reference', () => {
    for (const references of [
      '%Q0',
      '%Q1 6',
      'R1 00',
      '%M1',
      '%R5-2',
      '%Q1-%I4',
      '%Q1:float32',
      '%R1-3:float32',
      '%R65536:dint',
      '%R1:text',
      'pump',
      '%R1, %R1:real',
    ]) {
      assert.throws(() => start({ references }), { code: 'INVALID_CONFIG' }, references);
    }
  });

  it('reads 2048 outputs in one exchange, with byte count 0, and splits longer ranges', async () => {
    const { rig, plc } = start();
    rig.script(() => framed(`01 01 00 01 ${'00'.repeat(254)} 80`));
    const outputs = await plc.ask('read', '%Q1-2048');
    assert.deepEqual(
      outputs.flatMap((on, i) => (on ? i + 1 : [])),
      [1, 2048],
    );
    assert.deepEqual(rig.take(), ['01 01 00 00 08 00']);
    rig.setFaults();
    assert.equal((await plc.ask('read', '%I1-2049')).length, 2049);
    assert.deepEqual(rig.take(), ['01 02 00 00 08 00', '01 02 08 00 00 01']);
  });

  it('gives a range values of one width, whatever is listed inside it', async () => {
    const { rig, plc } = start({ references: '%R2:uint16, %R4-7:float32' });
    const words = [1, 0xffff, 3, 0, 0x3f80, 0, 0x4000, 8].map((word) => word.toString(16).padStart(4, '0'));
    rig.script((hex) => {
      const [address, count] = [9, 15].map((at) => parseInt(hex.slice(at, at + 2), 16));
      return framed(
        `01 03 ${(count * 2).toString(16).padStart(2, '0')} ${words.slice(address, address + count).join('')}`,
      );
    });
    assert.deepEqual(await plc.ask('read', '%R1-8'), [1, -1, 3, 0, 0x3f80, 0, 0x4000, 8]);
    assert.deepEqual(await plc.ask('read', '%R1-3'), [1, 0xffff, 3]);
    assert.deepEqual(await plc.ask('read', '%R4-7'), [1, 2]);
    assert.deepEqual(await plc.ask('read', '%R4-6'), [0, 0x3f80, 0]);
  });

  it('writes no plain word into half of a listed value', async () => {
    const { rig, plc } = start({ references: '%R200:float32' });
    await assert.rejects(plc.ask('%R199-200', [1, 2]), { code: 'INVALID_INPUT', message: /ends inside %R200/ });
    await assert.rejects(plc.ask('%R199-201', [1, 2, 3]), { code: 'INVALID_INPUT', message: /list of 2/ });
    assert.deepEqual(await plc.ask('%R199-201', [1, 2.5]), [1, 2.5]);
    assert.deepEqual(rig.take(), ['01 10 00 C6 00 03 06 00 01 00 00 40 20']);
  });

  it('sends a loopback number that comes as text, and a pattern for anything else', async () => {
    const { plc } = start();
    for (const [payload, reply] of [
      ['1234', 1234],
      [0, 0],
      ['', 0xa55a],
      [1766000000000, 0xa55a],
    ])
      assert.equal(await plc.ask('loopback', payload), reply);
  });

  it('keeps the larger limits from other nodes', async () => {
    await assert.rejects(new Rig().request({ fc: 1, address: 0, quantity: 2001 }), { code: 'INVALID_INPUT' });
  });

  for (const [wordOrder, words] of [
    [undefined, '66 66 40 E6'],
    ['high-first', '40 E6 66 66'],
  ]) {
    it(`writes and reads a typed register with word order ${wordOrder}`, async () => {
      const { rig, plc } = start({ references: '%R200:float32', wordOrder });
      assert.equal(await plc.ask('r200', 7.2), 7.2);
      assert.deepEqual(rig.take(), [`01 10 00 C7 00 02 04 ${words}`]);
      assert.deepEqual(await plc.ask('read', '%R200'), { '%R200': 7.2 });
    });
  }

  it('writes outputs and ranges, once, and no inputs', async () => {
    const { rig, plc } = start();
    assert.deepEqual(await plc.ask('%Q1-3', [1, 0, 'on']), [true, false, true]);
    assert.deepEqual(await plc.ask('write', { q9: true, '%R5': -2 }), { '%Q9': true, '%R5': -2 });
    assert.deepEqual(rig.take(), ['01 0F 00 00 00 03 01 05', '01 05 00 08 FF 00', '01 06 00 04 FF FE']);
    assert.equal(await plc.ask('exceptionStatus'), 5);
    for (const [name, value] of [
      ['%I1', true],
      ['%AI1', 1],
      ['%Q1-3', [1]],
    ])
      await assert.rejects(plc.ask(name, value), { code: 'INVALID_INPUT' });
    rig.take();
    rig.setFaults(lose);
    await assert.rejects(plc.ask('%Q1', true), { code: 'UNCONFIRMED' });
    assert.equal(rig.take().length, 1);
  });

  it('sends changes of %Q and %I as events', async () => {
    const { plc } = start({ references: '%Q1, %I2, %R2' });
    await plc.ask('read');
    await plc.simulate({ '%I2': true, '%R2': 5 });
    await plc.ask('read');
    assert.deepEqual(plc.events, [{ topic: '%I2', payload: true, extra: { edge: 'rising' } }]);
  });

  it('waits out a sweep of 2.5 s', async () => {
    const { rig, plc } = start();
    rig.setFaults(delay(2500));
    assert.equal(await plc.ask('loopback', 0x1234), 0x1234);
    assert.deepEqual(rig.take(), ['01 08 00 00 12 34']);
  });

  it('identifies a CPU from its scratch pad', async () => {
    const { rig, plc } = start();
    const pad = `02 00 43 04 4C494E4531000000 10 05 ${'00'.repeat(10)} 00040000 40000000 20000000 00080000 00100000 00000100`;
    rig.script((hex) => framed(hex.startsWith('01 11') ? '01 11 05 43 00 04 00 00' : `01 43 30 ${pad}`));
    assert.deepEqual(await plc.ask('identify'), {
      cpuType: 'PACSystems',
      cpuModel: 4,
      runState: 'stopped',
      name: 'LINE1',
      firmware: '10.05',
      tableSizes: { '%R': 1024, '%AI': 64, '%AQ': 32, '%I': 2048, '%Q': 4096, '%M': 65536 },
    });
  });

  it('gives what it can when the CPU ignores a function, and stays online', async () => {
    const { rig, plc } = start();
    rig.setFaults(when((request) => request[1] === 67, lose));
    const { cpuType, runState, name } = await plc.ask('identify');
    assert.deepEqual([cpuType, runState, name, plc.availability], ['PACSystems', 'running', null, [true]]);
    rig.setFaults(lose);
    await assert.rejects(plc.ask('identify'), { code: 'TIMEOUT' });
  });

  it('reads the whole scratch pad, with byte count 0', async () => {
    const { plc } = start();
    assert.equal((await plc.ask('scratchPad')).length, 256);
    assert.equal(String(await plc.ask('scratchPad', { start: 4, count: 4 })), 'TWIN');
  });

  it('expects no answer to "listen only"', async () => {
    const { rig, plc } = start();
    assert.equal((await rig.request({ pdu: '08 00 04 00 00' })).length, 0);
    await assert.rejects(plc.ask('loopback'), { code: 'TIMEOUT' });
  });
});
