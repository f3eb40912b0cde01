/** Wraps a PDU for the wire, and finds its reply: RTU frames on a serial line, MBAP frames on Modbus TCP. */
import { agreesAt } from '../bytes';
import type { Recogniser, Sighting } from '../sighting';
import { crc16Modbus } from './crc';
import { EXCEPTION_FLAG, MAX_PDU_BYTES } from './pdu';
import { type ReplyShape, replyShape } from './reply-shape';

export interface Framed {
  frame: Buffer;
  /** Gives the reply's PDU. */
  recognise: Recogniser<Buffer>;
  /** Equal for two requests whose replies could be mistaken for each other. */
  key: string;
  replyBytes: number;
  /** The reply is a copy of the request. */
  isCopy?: boolean;
}

/** `shape` is for a vendor's own function, of which the request's bytes tell nothing. */
export type Framing = (unitId: number, request: Buffer, shape?: ReplyShape) => Framed;

const COPIED_FUNCTIONS = [5, 6, 8, 21, 22];
const CRC_BYTES = 2;
const RTU_EXCEPTION_BYTES = 5;
const MBAP_HEADER_BYTES = 7;
const LONGEST_COUNTED_PDU_BYTES = 2 + 256;

export function rtuFrame(unitId: number, pdu: Buffer): Buffer {
  const frame = Buffer.allocUnsafe(1 + pdu.length + CRC_BYTES);
  frame[0] = unitId;
  pdu.copy(frame, 1);
  frame.writeUInt16LE(crc16Modbus(frame, 0, 1 + pdu.length), 1 + pdu.length);
  return frame;
}

const likelyLength = ({ length }: ReplyShape) =>
  typeof length === 'number' ? Math.min(length, LONGEST_COUNTED_PDU_BYTES) : MAX_PDU_BYTES;

function frameAt(bytes: Buffer, start: number, end: number, tentative = false): Sighting<Buffer> {
  return { kind: 'frame', start, end, value: bytes.subarray(start + 1, end - CRC_BYTES), tentative };
}

/** With no length to go by, the longest run with a good CRC is the best reading: a shorter one passes 1 time in 256. */
function longestFrameAt(bytes: Buffer, start: number): Sighting<Buffer> {
  for (let end = Math.min(bytes.length, start + 1 + MAX_PDU_BYTES + CRC_BYTES); end >= start + 4; end--) {
    if (crc16Modbus(bytes, start, end) === 0) return frameAt(bytes, start, end, true);
  }
  return undefined;
}

function findRtuReply(bytes: Buffer, unitId: number, shape: ReplyShape): Sighting<Buffer> {
  const exceptionFunction = shape.prefix.readUInt8(0) | EXCEPTION_FLAG;
  let damagedUntil = 0;
  let openEnded: Sighting<Buffer>;
  for (let start = bytes.indexOf(unitId); start >= 0; start = bytes.indexOf(unitId, start + 1)) {
    let end;
    if (bytes[start + 1] === exceptionFunction) {
      end = start + RTU_EXCEPTION_BYTES;
      // Inside a damaged reply, this is its data.
      if (end <= damagedUntil - CRC_BYTES) continue;
    } else if (!agreesAt(bytes, start + 1, shape.prefix)) {
      continue;
    } else if (shape.length === 'unknown') {
      const frame = longestFrameAt(bytes, start);
      if (frame) return frame;
      openEnded ??= { kind: 'beginning', start };
      continue;
    } else {
      end =
        start +
        1 +
        (typeof shape.length === 'number' ? shape.length : shape.length(bytes.subarray(start + 1))) +
        CRC_BYTES;
    }
    // Looking on would find frames in this one's data.
    if (end > bytes.length) return openEnded ?? { kind: 'beginning', start };
    if (crc16Modbus(bytes, start, end) === 0) return frameAt(bytes, start, end);
    damagedUntil = Math.max(damagedUntil, end);
  }
  return openEnded ?? (damagedUntil > 0 ? { kind: 'damage' } : undefined);
}

export const rtuFraming: Framing = (unitId, request, shape = replyShape(request)) => {
  return {
    frame: rtuFrame(unitId, request),
    recognise: (bytes) => findRtuReply(bytes, unitId, shape),
    key: `rtu ${unitId} ${request[0]}`,
    isCopy: COPIED_FUNCTIONS.includes(request.readUInt8(0)),
    replyBytes: 1 + likelyLength(shape) + CRC_BYTES,
  };
};

function fitsShape(reply: Buffer, shape: ReplyShape): boolean {
  if (reply[0] === (shape.prefix.readUInt8(0) | EXCEPTION_FLAG)) return reply.length === 2;
  if (reply.length < shape.prefix.length || !agreesAt(reply, 0, shape.prefix)) return false;
  return (
    shape.length === 'unknown' ||
    reply.length === (typeof shape.length === 'number' ? shape.length : shape.length(reply))
  );
}

function findMbapReply(bytes: Buffer, request: Buffer, shape: ReplyShape): Sighting<Buffer> {
  const transactionAndProtocol = request.subarray(0, 4);
  let damage: Sighting<Buffer>;
  for (let start = 0; start < bytes.length; start++) {
    if (!agreesAt(bytes, start, transactionAndProtocol)) continue;
    if (start + MBAP_HEADER_BYTES > bytes.length) return { kind: 'beginning', start };
    const pduBytes = bytes.readUInt16BE(start + 4) - 1;
    const end = start + MBAP_HEADER_BYTES + pduBytes;
    if (pduBytes >= 1 && pduBytes <= Math.max(MAX_PDU_BYTES, likelyLength(shape)) && bytes[start + 6] === request[6]) {
      if (end > bytes.length) return { kind: 'beginning', start };
      const value = bytes.subarray(start + MBAP_HEADER_BYTES, end);
      if (fitsShape(value, shape)) return { kind: 'frame', start, end, value };
    }
    damage = { kind: 'damage' };
  }
  return damage;
}

/** Each call starts its own run of transaction IDs. */
export function mbapFraming(): Framing {
  let transactionId = 0;
  return (unitId, request, shape = replyShape(request)) => {
    transactionId = (transactionId % 0xffff) + 1;
    const frame = Buffer.alloc(MBAP_HEADER_BYTES + request.length);
    frame.writeUInt16BE(transactionId, 0);
    frame.writeUInt16BE(1 + request.length, 4);
    frame[6] = unitId;
    request.copy(frame, MBAP_HEADER_BYTES);
    return {
      frame,
      recognise: (bytes) => findMbapReply(bytes, frame, shape),
      key: `mbap ${transactionId}`,
      replyBytes: 1 + likelyLength(shape) + CRC_BYTES,
    };
  };
}
