const assert = require('node:assert/strict');
const fc = require('fast-check');
const { toHex } = require('../../../dist/src/core/bytes');
const { decodeRegisters } = require('../../../dist/src/core/points/decode');
const { toPointDefinitions } = require('../../../dist/src/core/points/definition');
const { encodeRegisters } = require('../../../dist/src/core/points/encode');
const { nest } = require('../../../dist/src/core/points/nest');
const { planReads } = require('../../../dist/src/core/points/planner');
const { widthOf } = require('../../../dist/src/core/points/point');
const { bytes } = require('../../support/rig');

const point = (type, rest) => toPointDefinitions([{ name: 'p', table: 'holding', address: 0, type, ...rest }])[0];

describe('point codec', () => {
  for (const [type, rest, hex, value] of [
    ['int16', { scale: 0.1 }, '00 E7', 23.1],
    ['int16', { scale: 0.01, offset: -273.15 }, '73 B9', 23.1],
    ['int16', {}, 'FF 9C', -100],
    ['uint16', {}, 'FF 9C', 65436],
    ['int16', { byteOrder: 'BADC' }, '9C FF', -100],
    ['int16', { byteOrder: 'CDAB' }, 'FF 9C', -100],
    ['int32', {}, 'FF FF FF FE', -2],
    ['uint32', { byteOrder: 'ABCD' }, 'AA BB CC DD', 0xaabbccdd],
    ['uint32', { byteOrder: 'CDAB' }, 'CC DD AA BB', 0xaabbccdd],
    ['uint32', { byteOrder: 'BADC' }, 'BB AA DD CC', 0xaabbccdd],
    ['uint32', { byteOrder: 'DCBA' }, 'DD CC BB AA', 0xaabbccdd],
    ['float32', {}, '40 E6 66 66', 7.2],
    ['float32', { scale: 0.1 }, '43 67 00 00', 23.1],
    ['float64', { byteOrder: 'CDAB' }, '2D 18 54 44 21 FB 40 09', Math.PI],
    ['uint64', {}, '00 1F FF FF FF FF FF FF', Number.MAX_SAFE_INTEGER],
    ['uint64', {}, '00 20 00 00 00 00 00 01', '9007199254740993'],
    ['uint64', { scale: 0.001 }, 'FF FF FF FF FF FF FF FF', '18446744073709551.615'],
    ['int64', {}, '80 00 00 00 00 00 00 00', '-9223372036854775808'],
    ['bcd16', {}, '12 34', 1234],
    ['bcd32', { scale: 0.01 }, '00 12 34 56', 1234.56],
    ['string', { length: 3 }, '50 75 6D 70 00 00', 'Pump'],
    ['string', { length: 2, byteOrder: 'BADC' }, '75 50 70 6D', 'Pump'],
    ['uint16', { labels: { 0: 'off', 2: 'auto' } }, '00 02', 'auto'],
    ['int16', { labels: { '0xFFFF': 'fault' } }, 'FF FF', 'fault'],
    ['uint16', { bit: 9 }, '02 00', true],
    ['uint32', { bit: 16, byteOrder: 'CDAB' }, '00 00 00 01', true],
    ['bool', {}, '00 01', true],
  ]) {
    it(`${type} ${JSON.stringify(rest)}: ${hex} is ${value}`, () => {
      assert.equal(decodeRegisters(point(type, rest), bytes(hex)), value);
      assert.equal(toHex(encodeRegisters(point(type, rest), value).data), hex);
    });
  }

  for (const [type, rest, hex] of [
    ['float32', {}, '7F C0 00 00'],
    ['float32', {}, '7F 80 00 00'],
    ['float32', { invalidValue: -999.9 }, 'C4 79 F9 9A'],
    ['bcd16', {}, '12 3A'],
    ['int16', { invalidValue: -32768, scale: 0.1 }, '80 00'],
    ['int16', { invalidValue: '0x8000' }, '80 00'],
    ['uint64', { invalidValue: '18446744073709551615' }, 'FF FF FF FF FF FF FF FF'],
  ]) {
    it(`${type} ${JSON.stringify(rest)}: ${hex} is no value`, () =>
      assert.equal(decodeRegisters(point(type, rest), bytes(hex)), null));
  }

  it('refuses what a point cannot hold exactly', () => {
    for (const [type, rest, values] of [
      ['uint16', {}, [-1, 65536, 1.5, '', ' ', null, undefined, true, [], [1], {}, NaN, '1,5', '12abc']],
      ['int16', { scale: 0.1 }, [3276.8, 23.15]],
      ['uint16', { min: 5, max: 10 }, [4, 11]],
      ['uint64', {}, [2 ** 60, '18446744073709551616']],
      ['float32', {}, [1e39, Infinity]],
      ['bcd16', {}, [10000]],
      ['string', { length: 1 }, ['abc', '', '€', 5]],
      ['uint16', { labels: { 0: 'off' } }, ['on', 1]],
      ['bool', {}, [2, 'yes', 'online', '']],
    ]) {
      for (const value of values)
        assert.throws(() => encodeRegisters(point(type, rest), value), { code: 'INVALID_INPUT' }, `${type} ${value}`);
    }
  });

  it('forgives the dust of float arithmetic', () => {
    assert.equal(toHex(encodeRegisters(point('int16', { scale: 0.1 }), 0.1 + 0.2).data), '00 03');
  });

  it('writes back the bytes that it has read', () => {
    const types = fc.constantFrom('int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64');
    const rest = fc.record({
      byteOrder: fc.constantFrom('ABCD', 'CDAB', 'BADC', 'DCBA'),
      scale: fc.constantFrom(1, 0.1, 0.25, -2, 0.001),
      offset: fc.constantFrom(0, -40, 0.5),
    });
    fc.assert(
      fc.property(types, rest, fc.uint8Array({ minLength: 8, maxLength: 8 }), (type, settings, raw) => {
        const p = point(type, settings);
        const data = Buffer.from(raw.subarray(0, widthOf(p) * 2));
        assert.deepEqual(encodeRegisters(p, decodeRegisters(p, data)).data, data);
      }),
      { numRuns: 2000 },
    );
  });

  it('lets no name reach a prototype', () => {
    assert.throws(() => point('int16', { name: '__proto__.x' }), /point 1.*__proto__/);
    assert.deepEqual(nest([['constructor.prototype.x', 1]]), { constructor: { prototype: { x: 1 } } });
    assert.equal({}.x, undefined);
  });
});

describe('read planner', () => {
  const at = (address, type = 'uint16', table = 'holding') => ({ address, type, table });
  const plan = (points, limits) => planReads(points, { maxRegisters: 125, maxBits: 2000, maxGap: 10, ...limits });
  const spans = (blocks) => blocks.map(({ table, address, count }) => `${table} ${address}+${count}`);

  it('merges within the gap and the size, and never tears a value', () => {
    assert.deepEqual(spans(plan([at(11), at(0), at(23), at(0, 'bool', 'coil')])), [
      'holding 0+12',
      'holding 23+1',
      'coil 0+1',
    ]);
    assert.deepEqual(spans(plan([at(0), at(1, 'float32'), at(3, 'float32')], { maxRegisters: 4 })), [
      'holding 0+3',
      'holding 3+2',
    ]);
  });

  it('covers every point once, within the limits', () => {
    const points = fc.array(
      fc.tuple(fc.nat(400), fc.constantFrom('int16', 'int32', 'float64')).map((each) => at(...each)),
      { size: 'large' },
    );
    fc.assert(
      fc.property(points, fc.integer({ min: 4, max: 125 }), (all, maxRegisters) => {
        const blocks = plan(all, { maxRegisters });
        assert.equal(blocks.flatMap((block) => block.points).length, all.length);
        for (const { address, count, points: inside } of blocks) {
          assert.ok(
            count <= maxRegisters &&
              inside.every((p) => p.address >= address && p.address + widthOf(p) <= address + count),
          );
        }
      }),
    );
  });

  it('looks at each point a near constant number of times', () => {
    const looksPerPoint = (count) => {
      let looks = 0;
      const counted = (i) => Object.defineProperty(at(0), 'address', { get: () => (looks++, (i * 7919) % 65_000) });
      plan(Array.from({ length: count }, (_, i) => counted(i)));
      return looks / count;
    };
    assert.ok(looksPerPoint(4000) < 1.6 * looksPerPoint(400));
  });
});
