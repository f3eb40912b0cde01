const SILENT_TRIES_TO_DOUBT = 3;
/** After this many renewals in vain, the silence is the devices' own, and the gateway is troubled less often. */
const EAGER_RENEWALS = 30;
const LAZY_RENEWAL_MS = 10_000;

/**
 * A gateway can die with its socket open. Silence alone cannot tell that from dead devices, so the connection is
 * renewed quietly: if that fails, the link is down. Renewal also discards a write that is still stuck in the socket.
 */
export class GatewayWatch {
  /** When to renew, unless something is heard first. */
  renewAt = Infinity;
  private silentTries = 0;
  private renewals = 0;
  private lastRenewalAt = -Infinity;

  heard(): void {
    this.renewAt = Infinity;
    this.silentTries = this.renewals = 0;
  }

  /** `lateUntil` is how long the reply may still come. */
  silence(lateUntil: number, wasWrite: boolean, anyoneIsOnline: boolean): void {
    const isDoubtful = ++this.silentTries >= SILENT_TRIES_TO_DOUBT && !anyoneIsOnline;
    if (!wasWrite && !isDoubtful) return;
    const notBefore = wasWrite || this.renewals < EAGER_RENEWALS ? 0 : this.lastRenewalAt + LAZY_RENEWAL_MS;
    this.renewAt = Math.min(this.renewAt, Math.max(lateUntil, notBefore));
  }

  renewed(now: number): void {
    this.renewAt = Infinity;
    this.renewals++;
    this.lastRenewalAt = now;
  }
}
