/** `STX SID RID DATAGRAM CRChi CRClo ETX`, with reserved bytes escaped from SID through the CRC. */
import { invalidInput } from '../errors';
import { crc16Ccitt } from './crc';

export const STX = 0x02;
export const ETX = 0x03;
export const ESCAPE = 0x7d;
export const MAX_DATAGRAM_BYTES = 2048;
/** Assumed to mean silence inside a frame: a full frame takes longer than this at 19200 baud. */
export const FRAME_TIMEOUT_MS = 500;

/** What follows ESCAPE for each reserved byte. No single XOR gives all three. */
export const ESCAPES: ReadonlyMap<number, number> = new Map([
  [STX, 0xe2],
  [ETX, 0xe3],
  [ESCAPE, 0x5d],
]);

export interface CcittFrame {
  sourceId: number;
  destinationId: number;
  datagram: Buffer;
}

function escape(bytes: readonly number[]): number[] {
  return bytes.flatMap((byte) => {
    const substitute = ESCAPES.get(byte);
    return substitute === undefined ? byte : [ESCAPE, substitute];
  });
}

/** The bytes that every frame between these two starts with. */
export function frameHeader(sourceId: number, destinationId: number): Buffer {
  return Buffer.from([STX, ...escape([sourceId, destinationId])]);
}

export function encodeFrame({ sourceId, destinationId, datagram }: CcittFrame): Buffer {
  if (datagram.length > MAX_DATAGRAM_BYTES) {
    throw invalidInput(`a datagram holds at most ${MAX_DATAGRAM_BYTES} bytes, and this one has ${datagram.length}`);
  }
  const body = [sourceId, destinationId, ...datagram];
  const crc = crc16Ccitt(body);
  return Buffer.from([STX, ...escape([...body, crc >> 8, crc & 0xff]), ETX]);
}
