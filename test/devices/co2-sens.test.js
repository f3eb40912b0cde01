const assert = require('node:assert/strict');
const { lose, when } = require('../../dist/src/simulator/faults');
const { framed, Rig } = require('../support/rig');

const writesIn = (rig) => rig.take().filter((pdu) => pdu.slice(3, 5) === '10');
const isWrite = (request) => request[1] === 16;

function start(settings) {
  const rig = new Rig();
  return { rig, sensor: rig.device('co2-sens', settings) };
}

describe('co2-sens', () => {
  it('claims no line settings that it cannot know behind a gateway', async () => {
    const rig = new Rig();
    rig.line.isGateway = true;
    const sensor = rig.device('co2-sens');
    const { note, ...result } = await sensor.ask('configure', { unitId: 9 });
    assert.deepEqual([Object.keys(result), /8E1/.test(note)], [['unitId', 'answeredAt'], false]);
  });

  for (const [registers, co2, status, level] of [
    ['031F 0001', 799, 'ok', 'good'],
    ['0320 0001', 800, 'ok', 'moderate'],
    ['04B0 0001', 1200, 'ok', 'high'],
    ['07D0 0001', 2000, 'ok', 'over-range'],
    ['01F4 0000', null, 'sensor-missing', null],
    ['01F4 0002', null, 'sensor-error', null],
    ['01F4 0003', null, 'warming-up', null],
    ['01F4 0009', null, 'sensor-error', null],
    ['FFFF 0001', null, 'sensor-error', null],
  ]) {
    it(`reads ${registers} as ${co2}, ${status}`, async () => {
      const { rig, sensor } = start();
      rig.script(() => framed(`01 03 06 ${registers} 03E8`));
      assert.deepEqual(await sensor.ask('read'), { co2, status, level });
      assert.deepEqual(rig.take(), ['01 03 00 00 00 03']);
    });
  }

  it('takes no reading from another device, and writes no password to it', async () => {
    const { rig, sensor } = start();
    rig.script(() => framed('01 03 06 0222 0001 0001'));
    for (const [command, payload] of [
      ['read'],
      ['autoCalibration', true],
      ['restart', 'device'],
      ['configure', { unitId: 2 }],
    ]) {
      await assert.rejects(sensor.ask(command, payload), { code: 'REJECTED', message: /another device/ });
    }
    assert.deepEqual([sensor.readings, writesIn(rig)], [[], []]);
  });

  it("has an alarm with hysteresis, each node's own, that a failed sensor does not move", async () => {
    const { rig, sensor } = start({ alarmPpm: '1000', hysteresisPpm: 100 });
    const lenient = rig.device('co2-sens', { alarmPpm: 1500 });
    const alarms = [];
    for (const state of [
      { co2: 999 },
      { co2: 1000 },
      { co2: 900 },
      { co2: 0, status: 'sensor-error' },
      { co2: 950, status: 'ok' },
      { co2: 899 },
      { co2: 999 },
    ]) {
      await sensor.simulate(state);
      await sensor.ask('read');
      alarms.push(sensor.takeEvents().find(([topic]) => topic === 'alarm')?.[1]);
    }
    assert.deepEqual(alarms, [false, true, undefined, undefined, undefined, false, undefined]);
    assert.deepEqual(lenient.takeEvents(), [
      ['status', 'ok'],
      ['level', 'moderate'],
      ['alarm', false],
      ['status', 'sensor-error'],
      ['status', 'ok'],
    ]);
  });

  for (const [command, payload, tail] of [
    ['configure', { unitId: 9 }, '00 01 00 09'],
    ['configure', { baudRate: 115200 }, '00 02 04 80'],
    ['configure', { parity: 'odd' }, '00 03 00 02'],
    ['configure', { stopBits: 2 }, '00 04 00 02'],
    ['autoCalibration', 'on', '00 05 00 01'],
    ['restart', 'device', '00 06 00 01'],
    ['restart', 'sensor', '00 06 00 02'],
  ]) {
    it(`sends ${command} ${JSON.stringify(payload)} with the password, and reports a refusal`, async () => {
      const { rig, sensor } = start();
      await sensor.ask(command, payload);
      assert.deepEqual(writesIn(rig), [`01 10 00 03 00 03 06 04 D2 ${tail}`]);
      const refusing = start().sensor;
      refusing.twin.execute = () => false;
      await assert.rejects(refusing.ask(command, payload), { code: 'REJECTED', message: /0xEEEE/ });
    });
  }

  it('follows the sensor through several changes, and mentions the DIP switches', async () => {
    const { sensor } = start();
    const reply = await sensor.ask('configure', { unitId: 5, baudRate: 9600, parity: 'none' });
    assert.deepEqual(
      [reply.answeredAt, sensor.twin.unitId, sensor.twin.line],
      ['new', 5, { baudRate: 9600, parity: 'none', stopBits: 1 }],
    );
    assert.match(reply.note, /DIP switches 3 and 4/);
  });

  it('sends a restart once, needs no answer to it, and then waits out the warm-up', async () => {
    const { rig, sensor } = start();
    rig.setFaults(when(isWrite, lose));
    assert.equal(await sensor.ask('restart', 'device'), 'device');
    assert.deepEqual([writesIn(rig).length, sensor.availability], [1, [true]]);
    assert.equal((await sensor.ask('read')).status, 'warming-up');
    await rig.run(180_000);
    assert.equal((await sensor.ask('read')).status, 'ok');
  });

  it('identifies itself', async () => {
    assert.deepEqual(await start().sensor.ask('identify'), {
      deviceId: '0xC100',
      family: 'air sensor',
      hardwareVersion: 0,
      sensor: 'MH-Z19B',
      mounting: 'duct',
      softwareVersion: '2.34f',
      selfTest: true,
    });
  });
});
