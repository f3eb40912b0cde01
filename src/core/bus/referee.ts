import { NO_BYTES } from '../bytes';
import type { Clock } from '../clock';
import { Rs485Error } from '../errors';
import type { Attempt } from './attempt';
import type { GatewayWatch } from './gateway-watch';
import type { Transaction } from './job';
import type { OwedReplies, OwedReply } from './owed-replies';
import type { Evidence } from './peer';
import type { Roster } from './roster';
import type { Trace } from './trace';

/** So that a reply exactly one timeout late is still known for what it is. */
const LATE_MARGIN_MS = 15;

export interface InFlight {
  transaction: Transaction;
  attempt: Attempt;
  startedAt: number;
}

export interface RefereeParts {
  clock: Clock;
  owed: OwedReplies;
  trace: Trace;
  roster: Roster;
  gateway: GatewayWatch;
  retries: number;
}

/** Decides what the end of one try means: for its exchange, for the device's health, and for replies still owed. */
export class Referee {
  constructor(private readonly parts: RefereeParts) {}

  canRetry({ exchange, tries, route, job }: Transaction): boolean {
    return exchange.repeatable === true && !job.abortedBy && tries <= this.parts.retries && !route.peer.isDead;
  }

  owe({ transaction, attempt }: InFlight, wasCutShort: boolean): OwedReply | undefined {
    const { key, route, exchange, holdMs } = transaction;
    if (holdMs !== undefined) return undefined;
    // A hasty request does not make a slow device answer sooner.
    const lateMs = Math.max(route.lateMs ?? route.timeoutMs, 2 * route.peer.patienceMs - route.timeoutMs);
    const expiresAt = attempt.deadline + lateMs + LATE_MARGIN_MS;
    const entry = { key, route, reply: exchange.reply, expiresAt, wasCutShort };
    const { owed, clock } = this.parts;
    owed.add(entry);
    const isLikely = !route.peer.isDead && !route.peer.isExcused(clock.now());
    if (exchange.reply.isIrreplaceable && isLikely) owed.pin(entry, clock.now());
    return entry;
  }

  /** A reply to one of the tries has come, whole or damaged. It may be the oldest's, and then a later one is owed. */
  settleOldest({ key }: Transaction): boolean {
    const { owed, clock } = this.parts;
    const oldest = owed.at(clock.now()).find((entry) => entry.key === key);
    if (oldest) owed.settle(oldest);
    return oldest !== undefined;
  }

  answered(inFlight: InFlight, value: unknown): void {
    const { transaction, attempt } = inFlight;
    const { roster, clock } = this.parts;
    const now = clock.now();
    if (transaction.tries > 1 && this.settleOldest(transaction)) this.owe(inFlight, false);
    const { reply, mayGoUnanswered } = transaction.exchange;
    const verdict = reply.verdict(value);
    if (verdict !== 'absent') transaction.job.wasAnswered = true;
    if (verdict !== 'absent' || !mayGoUnanswered) {
      roster.answered(transaction.route, verdict, Math.max(0, now - attempt.sentAt), now);
    }
    if (transaction.isAbandoned) reply.late?.(value);
    else transaction.resolve(value);
  }

  /** Returns whether to try again. `gatewayLateUntil` is set where not a byte came from a gateway. */
  unanswered({ transaction, startedAt }: InFlight, evidence: Evidence, gatewayLateUntil?: number): boolean {
    const { roster, trace, gateway, clock } = this.parts;
    const { exchange, route, job } = transaction;
    const { peer } = route;
    const now = clock.now();
    const problem = evidence === 'damage' ? 'no undamaged reply' : 'no reply';
    trace.record('failure', NO_BYTES, () => `${peer.name}: ${problem} after ${Math.round(now - startedAt)} ms`);
    const isTelling = !exchange.mayGoUnanswered;
    if (isTelling) roster.unanswered(peer, evidence, now);

    // A device that ignores one request of several is there, and must not go offline and back with every poll.
    if (isTelling && !this.canRetry(transaction) && !job.abortedBy && !job.wasAnswered) peer.failed(now);
    if (isTelling && gatewayLateUntil !== undefined) {
      const circumstances = { wasWrite: exchange.isWrite, wasCommand: job.isCommand };
      const isExplained = roster.failsAlone(peer, now);
      gateway.silence({ peer, at: now, lateUntil: gatewayLateUntil, isExplained, ...circumstances });
    }
    if (this.canRetry(transaction)) return true;

    const text = `${problem} to "${exchange.meaning()}" (timeout ${route.timeoutMs} ms)`;
    const advice = roster.diagnose(route, evidence, now);
    const failure = exchange.isWrite
      ? new Rs485Error('UNCONFIRMED', `${text}, so it may or may not have taken effect. ${advice}`)
      : (job.abortedBy ?? (gateway.refuses(route, now) ? gateway.fault : undefined));
    transaction.reject(
      failure ?? new Rs485Error(evidence === 'damage' ? 'BAD_FRAME' : 'TIMEOUT', `${text}. ${advice}`),
    );
    return false;
  }
}
