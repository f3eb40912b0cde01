import type { ExpectedReply, Route } from './exchange';

export interface OwedReply {
  /** The reply's key, and the line settings that it would come in. */
  key: string;
  reply: ExpectedReply<unknown>;
  route: Route;
  expiresAt: number;
  /** Its request was given less than its timeout. */
  wasCutShort: boolean;
}

/**
 * Replies that were not heard in time and may still come. A reply does not say which request it answers, so no other
 * request with the same key goes out until each has come or expired.
 */
export class OwedReplies {
  private entries: OwedReply[] = [];

  /** Oldest first. */
  at(now: number): readonly OwedReply[] {
    if (this.entries.some((entry) => entry.expiresAt <= now)) {
      this.entries = this.entries.filter((entry) => entry.expiresAt > now);
    }
    return this.entries;
  }

  takeAll(now: number): readonly OwedReply[] {
    const entries = this.at(now);
    this.entries = [];
    return entries;
  }

  add(...entries: OwedReply[]): void {
    this.entries.push(...entries);
  }

  settle(entry: OwedReply): void {
    this.entries = this.entries.filter((other) => other !== entry);
  }

  /** When a new request with this key may go out. */
  clearAt(key: string): number {
    let time = -Infinity;
    for (const entry of this.entries) if (entry.key === key) time = Math.max(time, entry.expiresAt);
    return time;
  }
}
