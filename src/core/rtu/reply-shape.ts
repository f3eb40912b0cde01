import { DIAGNOSTIC, isDiagnostic } from './pdu';

/** What a request says about its reply PDU. */
export interface ReplyShape {
  /** The bytes that the reply must start with. */
  prefix: Buffer;
  /** Its length; or that its second byte counts the rest; or that nothing tells. */
  length: number | 'counted' | 'unknown';
}

function counted(fc: number, bytes: number): ReplyShape {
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
  if (fc === 12 || fc === 17 || fc === 20 || fc === 21) return { prefix, length: 'counted' };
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
    case 67:
      return counted(fc, quantity);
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
