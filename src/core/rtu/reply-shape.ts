import { DIAGNOSTIC, isDiagnostic, isIdentification } from './pdu';

/** What a request says about its reply PDU. */
export interface ReplyShape {
  /** The bytes that the reply must start with. */
  prefix: Buffer;
  /** Its length; or how to tell the least length from its bytes so far; or that nothing tells. */
  length: number | ((reply: Buffer) => number) | 'unknown';
}

const byteCounted = (reply: Buffer) => 2 + (reply[1] ?? 0);
const wordCounted = (reply: Buffer) => 3 + (reply.length >= 3 ? reply.readUInt16BE(1) : 0);

/** Seven bytes, the last of which counts the objects; each of those is an ID, a length and the text. */
function identificationLength(reply: Buffer): number {
  let length = 7;
  for (let left = reply[6] ?? 0; left > 0 && length <= reply.length; left--) length += 2 + (reply[length + 1] ?? 0);
  return length;
}

export function counted(fc: number, bytes: number): ReplyShape {
  return { prefix: Buffer.from([fc, bytes & 0xff]), length: 2 + bytes };
}

function repeating(request: Buffer, bytes: number): ReplyShape {
  return { prefix: request.subarray(0, bytes), length: bytes };
}

export function replyShape(request: Buffer): ReplyShape {
  const fc = request.readUInt8(0);
  const prefix = request.subarray(0, 1);
  if (fc === 7) return { prefix, length: 2 };
  if (fc === 11) return { prefix, length: 5 };
  if (fc === 12 || fc === 17 || fc === 20 || fc === 21) return { prefix, length: byteCounted };
  if (fc === 24) return { prefix, length: wordCounted };
  if (isIdentification(request)) return { prefix: request.subarray(0, 2), length: identificationLength };
  if (request.length < 5) return { prefix, length: 'unknown' };

  const quantity = request.readUInt16BE(3);
  switch (fc) {
    case 1:
    case 2:
      return counted(fc, Math.ceil(quantity / 8));
    case 3:
    case 4:
    case 23:
      return counted(fc, quantity * 2);
    case 5:
    case 6:
    case 15:
    case 16:
      return repeating(request, 5);
    case 22:
      return repeating(request, request.length);
    case 8:
      return isDiagnostic(request, DIAGNOSTIC.echo)
        ? repeating(request, request.length)
        : { prefix: request.subarray(0, 3), length: request.length };
    default:
      return { prefix, length: 'unknown' };
  }
}
