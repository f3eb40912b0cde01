import { crc16Ccitt } from './crc';
import { type CcittFrame, ESCAPE, ESCAPES, ETX, FRAME_TIMEOUT_MS, MAX_DATAGRAM_BYTES, STX } from './frame';

const ID_BYTES = 2;
const CRC_BYTES = 2;
const MAX_BODY_BYTES = ID_BYTES + MAX_DATAGRAM_BYTES + CRC_BYTES;
const UNESCAPES = new Map([...ESCAPES].map(([byte, substitute]) => [substitute, byte]));

export interface DecoderCounts {
  frames: number;
  noiseBytes: number;
  /** Frames cut off by another STX. */
  restarts: number;
  badEscapes: number;
  badCrcs: number;
  oversize: number;
  timeouts: number;
}

/** Turns a stream, however it is cut, into frames. It holds at most one, and starts afresh at every STX. */
export class CcittDecoder {
  readonly counts: DecoderCounts = {
    frames: 0,
    noiseBytes: 0,
    restarts: 0,
    badEscapes: 0,
    badCrcs: 0,
    oversize: 0,
    timeouts: 0,
  };
  /** The unescaped bytes of the open frame. */
  private body?: number[];
  private isEscaped = false;
  private lastByteAt = 0;

  get isInFrame(): boolean {
    return this.body !== undefined;
  }

  push(bytes: Buffer, nowMs: number): CcittFrame[] {
    if (bytes.length === 0) return [];
    if (this.body && nowMs - this.lastByteAt >= FRAME_TIMEOUT_MS) this.drop('timeouts');
    this.lastByteAt = nowMs;
    const frames = [];
    for (const byte of bytes) {
      const frame = this.take(byte);
      if (frame) frames.push(frame);
    }
    return frames;
  }

  /** Takes one byte, with no regard to time, and gives the frame that it completes. */
  take(byte: number): CcittFrame | undefined {
    if (byte === STX) {
      if (this.body) this.drop('restarts');
      this.body = [];
    } else if (!this.body) {
      this.counts.noiseBytes++;
    } else if (this.isEscaped) {
      this.isEscaped = false;
      const original = UNESCAPES.get(byte);
      if (original === undefined) this.drop('badEscapes');
      else this.append(this.body, original);
    } else if (byte === ESCAPE) {
      this.isEscaped = true;
    } else if (byte === ETX) {
      return this.finish(this.body);
    } else {
      this.append(this.body, byte);
    }
    return undefined;
  }

  private append(body: number[], byte: number): void {
    if (body.length === MAX_BODY_BYTES) this.drop('oversize');
    else body.push(byte);
  }

  private finish(body: number[]): CcittFrame | undefined {
    const isGood = body.length >= ID_BYTES + CRC_BYTES && crc16Ccitt(body) === 0;
    this.drop(isGood ? 'frames' : 'badCrcs');
    if (!isGood) return undefined;
    const [sourceId = 0, destinationId = 0] = body;
    return { sourceId, destinationId, datagram: Buffer.from(body.slice(ID_BYTES, -CRC_BYTES)) };
  }

  private drop(outcome: keyof DecoderCounts): void {
    this.counts[outcome]++;
    this.body = undefined;
    this.isEscaped = false;
  }
}
