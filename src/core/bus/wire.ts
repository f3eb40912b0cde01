import { NO_BYTES } from '../bytes';
import type { Clock, Timer } from '../clock';
import { Rs485Error } from '../errors';
import { sameLine, silenceMs } from '../line';
import type { Frame } from '../sighting';
import { Attempt } from './attempt';
import type { EchoBelief } from './echo';
import type { Route } from './exchange';
import { GatewayWatch } from './gateway-watch';
import type { Job, Transaction } from './job';
import type { Link } from './link';
import type { OwedReplies, OwedReply } from './owed-replies';
import type { Evidence } from './peer';
import { Receiver } from './receiver';
import type { Roster } from './roster';
import { Scheduler } from './scheduler';
import type { Trace } from './trace';

/** On a line that is never silent, requests go out all the same after this long. */
const LONGEST_WAIT_FOR_SILENCE_MS = 500;
const LONGEST_WAIT_FOR_FRAME_END_MS = 10_000;
/** So that a reply exactly one timeout late is still known for what it is. */
const LATE_MARGIN_MS = 15;

export interface WireParts {
  clock: Clock;
  link: Link;
  echo: EchoBelief;
  owed: OwedReplies;
  trace: Trace;
  roster: Roster;
  retries: number;
  /** False where a gateway times the serial line for us. */
  keepsSilence: boolean;
}

interface InFlight {
  transaction: Transaction;
  attempt: Attempt;
  startedAt: number;
}

/** Carries one exchange at a time: waits for silence, sends, and turns what comes back into an outcome. */
export class Wire {
  readonly receiver: Receiver;
  private readonly scheduler: Scheduler<Transaction>;
  private readonly gateway = new GatewayWatch();
  private inFlight?: InFlight;
  private isReopening = false;
  private timer?: Timer;
  private timerAt = Infinity;
  private lastActivityAt = -Infinity;
  private lastGapMs = 0;
  private waitingSince?: number;

  constructor(private readonly parts: WireParts) {
    const { echo, owed, trace, roster, clock } = parts;
    // A retry is not held: the late reply that it might get answers the very same request.
    this.scheduler = new Scheduler(({ tries, key }) => (tries > 0 ? -Infinity : owed.clearAt(key)));
    this.receiver = new Receiver(echo, owed, trace, {
      late: (entry, value) => roster.lateReply(entry, value),
      noise: (count) => roster.noise(count, owed.at(clock.now())),
    });
  }

  get activeJob(): Job | undefined {
    return this.inFlight?.transaction.job;
  }

  submit(transaction: Transaction): void {
    this.scheduler.waiting.add(transaction);
    if (this.inFlight) this.inFlight.attempt.review();
    else this.wakeAt(this.quietAt(transaction.route));
  }

  receive(bytes: Buffer): void {
    this.gateway.heard();
    this.receiver.push(bytes, this.parts.clock.now());
    if (this.inFlight) this.inFlight.attempt.review();
    else this.resume();
  }

  /** Looks for something to send. */
  resume(): void {
    if (this.scheduler.waiting.size > 0) this.wakeAt(this.quietAt());
    else this.wakeAt(this.gateway.renewAt);
  }

  /** Fails the waiting exchanges of aborted jobs. */
  dropAborted(): void {
    for (const transaction of this.scheduler.waiting) {
      if (!transaction.job.abortedBy) continue;
      this.scheduler.waiting.delete(transaction);
      transaction.reject(transaction.job.abortedBy);
    }
  }

  /** The port is gone: nothing more will be heard. */
  halt(cause: Rs485Error): void {
    const { inFlight } = this;
    if (inFlight) {
      inFlight.transaction.reject(cause);
      this.owe(inFlight, false);
      this.land(inFlight);
    }
    this.receiver.flush();
    this.gateway.heard();
    this.timer?.cancel();
    this.timerAt = Infinity;
    this.waitingSince = undefined;
  }

  /** Gives the exchange under way its outcome now. The line stays reserved for its reply, which counts as late. */
  abandon(cause: Rs485Error): void {
    if (!this.inFlight) return;
    this.inFlight.transaction.isAbandoned = true;
    this.inFlight.transaction.reject(cause);
  }

  private quietAt(next?: Route): number {
    const { link, keepsSilence } = this.parts;
    const silence = (keepsSilence ? silenceMs(link.line) : 0) + Math.max(this.lastGapMs, next?.gapMs ?? 0);
    const since = this.waitingSince ?? Infinity;
    return Math.max(
      this.lastActivityAt + silence,
      Math.min(this.receiver.lastByteAt, since + LONGEST_WAIT_FOR_SILENCE_MS) + silence,
      Math.min(this.receiver.midFrameUntil, since + LONGEST_WAIT_FOR_FRAME_END_MS),
    );
  }

  private wakeAt(time: number): void {
    if (time >= this.timerAt || this.inFlight || !this.parts.link.canSend) return;
    this.timer?.cancel();
    this.timerAt = time;
    this.timer = this.parts.clock.preciselyAt(time, () => {
      this.timerAt = Infinity;
      this.advance();
    });
  }

  private advance(): void {
    const { clock, link, owed } = this.parts;
    if (this.inFlight || this.isReopening || !link.canSend) return;
    const now = clock.now();
    owed.at(now);
    if (now >= this.gateway.renewAt) {
      this.gateway.renewed(now);
      return void this.reopen();
    }
    const next = this.scheduler.choose(now, link.line);
    if (typeof next === 'number') return this.wakeAt(Math.min(next, this.gateway.renewAt));
    this.waitingSince ??= now;
    const quietAt = this.quietAt(next.route);
    if (quietAt > now) return this.wakeAt(quietAt);
    this.waitingSince = undefined;
    if (sameLine(next.line, link.line)) this.send(next, now);
    else void this.reopen(next);
  }

  private async reopen(forTransaction?: Transaction): Promise<void> {
    const { link, clock } = this.parts;
    this.isReopening = true;
    this.receiver.flush();
    const refusal = await link.reopen(forTransaction?.line ?? link.line);
    this.isReopening = false;
    this.lastActivityAt = clock.now();
    if (refusal && forTransaction && this.scheduler.waiting.delete(forTransaction)) forTransaction.reject(refusal);
    this.resume();
  }

  private send(transaction: Transaction, now: number): void {
    const { clock, link, trace, roster } = this.parts;
    const { exchange, job, holdMs } = transaction;
    const { peer } = transaction.route;
    const hunt = this.receiver.begin(exchange, transaction.key);
    link.write(exchange.request);

    this.scheduler.start(transaction);
    job.hasWritten ||= exchange.isWrite;
    roster.count(peer, 'requests');
    if (transaction.tries++ > 0) roster.count(peer, 'retries');
    trace.record('request', exchange.request, () => `${peer.name}: ${exchange.meaning()}`);
    const patience = {
      probeLimitMs: exchange.isWrite ? undefined : peer.takeProbeLimitMs(now),
      canRetry: this.canRetry(transaction),
      othersAreWaiting: () => typeof this.scheduler.choose(clock.now(), link.line) !== 'number',
    };
    const route = holdMs === undefined ? transaction.route : { ...transaction.route, timeoutMs: holdMs };
    const attempt = new Attempt(hunt, route, patience, clock, this.receiver, () => this.finish(inFlight));
    const inFlight = (this.inFlight = { transaction, attempt, startedAt: now });
    attempt.review();
  }

  private canRetry({ exchange, tries, route, job }: Transaction): boolean {
    const isAllowed = exchange.repeatable === true && !exchange.mayGoUnanswered && !job.abortedBy;
    return isAllowed && tries <= this.parts.retries && !route.peer.isDead;
  }

  private finish(inFlight: InFlight): void {
    const { transaction, attempt } = inFlight;
    const isAnswered = attempt.hunt.sighting?.kind === 'frame';
    // Before the receiver lets go, so that a reply which has just begun is not torn in two.
    const owed = isAnswered ? undefined : this.owe(inFlight, this.parts.clock.now() < attempt.deadline);
    const outcome = this.land(inFlight);
    if (transaction.holdMs !== undefined) transaction.resolve(undefined);
    else if (typeof outcome === 'string') this.unanswered(inFlight, outcome, owed?.expiresAt ?? 0);
    else {
      if (owed) this.parts.owed.settle(owed);
      this.answered(inFlight, outcome.value);
    }
    this.resume();
  }

  private land({ transaction, attempt, startedAt }: InFlight): Frame<unknown> | Evidence {
    const { route, exchange } = transaction;
    const now = this.parts.clock.now();
    attempt.stop();
    this.inFlight = undefined;
    this.lastGapMs = route.gapMs;
    // A reply shows that the request has left, however slow the line is said to be.
    this.lastActivityAt = Math.min(attempt.sentAt, now);
    this.parts.roster.busyMs += now - startedAt + (this.parts.keepsSilence ? silenceMs(route.line) : 0) + route.gapMs;
    return this.receiver.end(attempt.hunt, (value) => `${route.peer.name}: ${exchange.reply.meaning(value)}`);
  }

  private owe({ transaction, attempt }: InFlight, wasCutShort: boolean): OwedReply | undefined {
    const { key, route, exchange, holdMs } = transaction;
    if (holdMs !== undefined) return undefined;
    const expiresAt = attempt.deadline + (route.lateMs ?? route.timeoutMs) + LATE_MARGIN_MS;
    const entry = { key, route, reply: exchange.reply, expiresAt, wasCutShort };
    this.parts.owed.add(entry);
    return entry;
  }

  private answered(inFlight: InFlight, value: unknown): void {
    const { transaction, attempt } = inFlight;
    const { owed, roster, clock } = this.parts;
    const now = clock.now();
    // The reply may have been to an earlier try, and then this try's is still to come.
    const earlier = transaction.tries > 1 ? owed.at(now).find(({ key }) => key === transaction.key) : undefined;
    if (earlier) {
      owed.settle(earlier);
      this.owe(inFlight, false);
    }
    const { reply, mayGoUnanswered } = transaction.exchange;
    const verdict = reply.verdict(value);
    if (verdict !== 'absent' || !mayGoUnanswered) {
      roster.answered(transaction.route.peer, verdict, Math.max(0, now - attempt.sentAt), now);
    }
    if (transaction.isAbandoned) reply.late?.(value);
    else transaction.resolve(value);
  }

  private unanswered({ transaction, startedAt }: InFlight, evidence: Evidence, lateUntil: number): void {
    const { roster, trace, link, clock } = this.parts;
    const { exchange, route, job } = transaction;
    const { peer } = route;
    const now = clock.now();
    const problem = evidence === 'damage' ? 'no undamaged reply' : 'no reply';
    trace.record('failure', NO_BYTES, () => `${peer.name}: ${problem} after ${Math.round(now - startedAt)} ms`);
    if (!exchange.mayGoUnanswered) roster.unanswered(peer, evidence);

    const willRetry = this.canRetry(transaction);
    if (!willRetry && !exchange.mayGoUnanswered && !job.abortedBy) peer.failed(now);
    if (link.transport.isGateway && this.receiver.lastByteAt < startedAt && !exchange.mayGoUnanswered) {
      this.gateway.silence(lateUntil, exchange.isWrite, roster.anyoneIsOnline());
    }
    if (willRetry) {
      if (!transaction.isCommand) transaction.rank = now;
      this.scheduler.waiting.add(transaction);
      return;
    }
    const text = `${problem} to "${exchange.meaning()}" (timeout ${route.timeoutMs} ms)`;
    const advice = roster.diagnose(route, evidence);
    transaction.reject(
      exchange.isWrite
        ? new Rs485Error('UNCONFIRMED', `${text}, so it may or may not have taken effect. ${advice}`)
        : (job.abortedBy ?? new Rs485Error(evidence === 'damage' ? 'BAD_FRAME' : 'TIMEOUT', `${text}. ${advice}`)),
    );
  }
}
