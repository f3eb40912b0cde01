import { Rs485Error } from '../errors';
import type { Job } from './job';
import type { Peer } from './peer';

export const BACKLOG_LIMIT = 256;
export const DEAD_DEVICE_BACKLOG_LIMIT = 16;

interface Entry {
  job: Job;
  start(): void;
}

/** Commands that have no outcome yet. Those for one device run one at a time, in order. */
export class Backlog {
  size = 0;
  private readonly lanes = new Map<Peer, Entry[]>();

  /** Throws QUEUE_FULL. `start` is called when it is the job's turn, or as soon as it is aborted. */
  add(job: Job, start: () => void): void {
    const { peer } = job.route;
    const lane = this.lanes.get(peer) ?? [];
    if (peer.isDead && lane.length >= DEAD_DEVICE_BACKLOG_LIMIT) {
      throw new Rs485Error('QUEUE_FULL', `the device is offline, and ${lane.length} commands already wait for it`);
    }
    if (this.size >= BACKLOG_LIMIT && !peer.isDead && this.liveSize() >= BACKLOG_LIMIT) {
      throw new Rs485Error('QUEUE_FULL', `${BACKLOG_LIMIT} commands already wait for the line. Send them less often`);
    }
    this.lanes.set(peer, lane);
    this.size++;
    if (lane.push({ job, start }) === 1) start();
  }

  remove(job: Job): void {
    const { peer } = job.route;
    const lane = this.lanes.get(peer) ?? [];
    const index = lane.findIndex((entry) => entry.job === job);
    if (index < 0) return;
    lane.splice(index, 1);
    this.size--;
    if (lane.length === 0) this.lanes.delete(peer);
    else if (index === 0) lane[0]?.start();
  }

  /** Lets aborted jobs leave at once, without waiting for their turn. */
  dropAborted(): void {
    for (const [peer, lane] of this.lanes) {
      const leaves = (entry: Entry, index: number) => index > 0 && entry.job.abortedBy !== undefined;
      const leaving = lane.filter(leaves);
      this.lanes.set(
        peer,
        lane.filter((entry, index) => !leaves(entry, index)),
      );
      this.size -= leaving.length;
      for (const entry of leaving) entry.start();
    }
  }

  /** A dead device's commands do not use up the others' room. */
  private liveSize(): number {
    let size = 0;
    for (const [peer, lane] of this.lanes) if (!peer.isDead) size += lane.length;
    return size;
  }
}
