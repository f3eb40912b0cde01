import { NO_BYTES } from '../bytes';
import type { Caution, Route, Turn, Verdict } from '../bus/exchange';
import { describeReply, describeRequest } from './describe';
import { exceptionError, exceptionIn, isGatewayException } from './exceptions';
import type { Framing } from './framing';
import { BROADCAST, DIAGNOSTIC, encodeRequest, isDiagnostic, isRead, type Request, unpackWords } from './pdu';
import { counted, type ReplyShape } from './reply-shape';

/** Modbus over serial line V1.02, 2.4.1: time for every device to act on a broadcast. */
const TURNAROUND_MS = 100;
/** Three of the 16 ms bursts in which USB adapters deliver. */
const PAUSE_IN_FRAME_MS = 50;

export interface RequestOptions extends Caution {
  /** What the request means to a person, where the caller knows better than the bytes. */
  meaning?: string;
  /** The request is a vendor's own function that only reads, and this is its reply. */
  vendorRead?: ReplyShape;
}

function verdictOn(reply: Buffer): Verdict {
  const exception = exceptionIn(reply);
  if (exception === undefined) return 'answer';
  return isGatewayException(exception) ? 'absent' : 'refusal';
}

/** Talks Modbus to one unit during one turn on the bus. */
export class RtuClient {
  constructor(
    private readonly turn: Turn,
    private readonly framing: Framing,
    readonly unitId: number,
    readonly route: Route = turn.route,
    /** For every request, unless it says otherwise. */
    private readonly caution: Caution = {},
  ) {}

  /** The same turn, aimed at another address or other line settings. */
  at(unitId: number, route: Route): RtuClient {
    return new RtuClient(this.turn, this.framing, unitId, route, this.caution);
  }

  /** Resolves with the reply's PDU, or with no bytes for a request that is never answered. An exception rejects. */
  async sendPdu(request: Buffer, options: RequestOptions = {}): Promise<Buffer> {
    const { frame, recognise, key, replyBytes, isCopy } = this.framing(this.unitId, request, options.vendorRead);
    const meaning = () => options.meaning ?? describeRequest(request);
    if (this.unitId === BROADCAST || isDiagnostic(request, DIAGNOSTIC.listenOnly)) {
      await this.turn.announce(frame, meaning, TURNAROUND_MS);
      return NO_BYTES;
    }
    const isWrite = !options.vendorRead && !isRead(request);
    const mayGoUnanswered = options.mayGoUnanswered ?? this.caution.mayGoUnanswered;
    const reply = await this.turn.exchange(
      {
        request: frame,
        isWrite,
        repeatable: options.repeatable ?? (!isWrite && !mayGoUnanswered),
        mayGoUnanswered,
        meaning,
        reply: {
          recognise,
          key,
          isCopy,
          bytes: replyBytes,
          pauseMs: PAUSE_IN_FRAME_MS,
          verdict: verdictOn,
          meaning: (pdu) => describeReply(request, pdu, meaning()),
        },
      },
      this.route,
    );
    const exception = exceptionIn(reply);
    if (exception !== undefined) throw exceptionError(exception, meaning(), isWrite);
    return reply;
  }

  send(request: Request, options?: RequestOptions): Promise<Buffer> {
    // 67 is free for any vendor's use. In a raw PDU it may be anything, a write included.
    const told = request.fc === 67 ? { ...options, vendorRead: counted(67, request.quantity) } : options;
    return this.sendPdu(encodeRequest(request), told);
  }

  /** The data of a reply that starts with a byte count. */
  async read(request: Request, options?: RequestOptions): Promise<Buffer> {
    return (await this.send(request, options)).subarray(2);
  }

  async readHolding(address: number, quantity: number, options?: RequestOptions): Promise<number[]> {
    return unpackWords(await this.read({ fc: 3, address, quantity }, options));
  }
}
