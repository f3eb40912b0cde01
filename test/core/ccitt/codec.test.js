const assert = require('node:assert/strict');
const fc = require('fast-check');
const { toHex } = require('../../../dist/src/core/bytes');
const { crc16Ccitt } = require('../../../dist/src/core/ccitt/crc');
const { CcittDecoder } = require('../../../dist/src/core/ccitt/decoder');
const { encodeFrame } = require('../../../dist/src/core/ccitt/frame');
const { ccittRecogniser } = require('../../../dist/src/core/ccitt/recogniser');
const { bytes } = require('../../support/rig');

const RESERVED = [0x02, 0x03, 0x7d];
const VERSION = '02 00 20 00 CA 7A 03';
const frameOf = (datagram, sourceId = 0, destinationId = 0x20) => ({
  sourceId,
  destinationId,
  datagram: Buffer.from(datagram),
});

function assertRoundTrip(frame) {
  const wire = encodeFrame(frame);
  assert.ok(!wire.subarray(1, -1).some((byte) => byte === 2 || byte === 3), toHex(wire));
  assert.deepEqual(new CcittDecoder().push(wire, 0), [frame]);
}

describe('CCITT codec', () => {
  it("has the manual's check value", () => assert.equal(crc16Ccitt(Buffer.from('123456789')), 0x29b1));

  it('encodes the version request', () => assert.equal(toHex(encodeFrame(frameOf([0]))), VERSION));

  it("uses the manual's escapes", () =>
    assert.match(toHex(encodeFrame(frameOf(RESERVED))), /^02 00 20 7D E2 7D E3 7D 5D /));

  it('carries every reserved byte in every position, both IDs and both CRC bytes included', () => {
    for (const byte of RESERVED) {
      for (const frame of [
        frameOf([1], byte),
        frameOf([1], 0, byte),
        frameOf([byte, 1, 1]),
        frameOf([1, byte, 1]),
        frameOf([1, 1, byte]),
      ]) {
        assertRoundTrip(frame);
      }
      for (const shift of [0, 8]) {
        let n = 0;
        while (((crc16Ccitt([0, 0x20, n >> 8, n & 0xff]) >> shift) & 0xff) !== byte) n++;
        assertRoundTrip(frameOf([n >> 8, n & 0xff]));
      }
    }
  });

  it('carries 2048 reserved bytes, and refuses 2049', () => {
    assertRoundTrip(frameOf(Array.from({ length: 2048 }, (_, i) => RESERVED[i % 3])));
    assert.throws(() => encodeFrame(frameOf(Buffer.alloc(2049))), { code: 'INVALID_INPUT' });
  });

  for (const [counter, junk] of Object.entries({
    noiseBytes: 'FF',
    restarts: '02 00 20 11',
    badEscapes: '02 00 20 7D 11',
    badCrcs: '02 00 20 00 CA 7B 03',
    oversize: `02 ${'11'.repeat(2053)}`,
  })) {
    it(`finds the next frame after ${counter}, and counts that`, () => {
      const decoder = new CcittDecoder();
      assert.deepEqual(decoder.push(bytes(`${junk} ${VERSION}`), 0), [frameOf([0])]);
      assert.deepEqual(
        Object.entries(decoder.counts).filter(([, count]) => count > 0),
        [
          ['frames', 1],
          [counter, 1],
        ],
      );
    });
  }

  it('drops a frame after 500 ms of silence inside it, and not after 499', () => {
    for (const [pauseMs, frames] of [
      [499, 1],
      [500, 0],
    ]) {
      const decoder = new CcittDecoder();
      decoder.push(bytes('02 00 20'), 1000);
      assert.equal(decoder.push(bytes('00 CA 7A 03'), 1000 + pauseMs).length, frames);
      assert.equal(decoder.counts.timeouts, 1 - frames);
    }
  });

  it('gives the same frames however the bytes are cut, whatever lies between them', () => {
    const data = fc.array(fc.oneof(fc.constantFrom(...RESERVED, 0xe2, 0x5d), fc.nat(255)));
    fc.assert(
      fc.property(fc.array(fc.tuple(data, data)), fc.infiniteStream(fc.integer({ min: 1, max: 9 })), (parts, sizes) => {
        const stream = Buffer.concat(
          parts.flatMap(([noise, datagram]) => [Buffer.from(noise), encodeFrame(frameOf(datagram))]),
        );
        const decoder = new CcittDecoder();
        const frames = [];
        for (let at = 0; at < stream.length;)
          frames.push(...decoder.push(stream.subarray(at, (at += sizes.next().value)), 0));
        assert.deepEqual(
          frames,
          parts.map(([, datagram]) => frameOf(datagram)),
        );
        assert.deepEqual(ccittRecogniser(0, 0x20)(stream)?.value, frames[0]?.datagram);
      }),
    );
  });

  it('passes over frames for another receiver', () => {
    const stream = Buffer.concat([encodeFrame(frameOf([1], 0x20, 5)), encodeFrame(frameOf([2], 0x20, 0))]);
    assert.deepEqual(ccittRecogniser(0x20, 0)(stream).value, Buffer.from([2]));
  });
});
