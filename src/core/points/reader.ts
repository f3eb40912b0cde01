import type { Clock } from '../clock';
import type { Rs485Error } from '../errors';
import type { RtuClient } from '../rtu/client';
import { EXCEPTION, isRefusal } from '../rtu/exceptions';
import { decodePoint } from './decode';
import { type Block, blockOf, type Cuts, planReads, positionOf, type ReadLimits } from './planner';
import { isBitTable, type Point, READ_FUNCTION, type Span, type Table, type Values, widthOf } from './point';

/** The data of a span. Only a long string can need more than one request. */
async function readSpan(client: RtuClient, { table, address, count }: Span, maxCount: number): Promise<Buffer> {
  const fc = READ_FUNCTION[table];
  if (count <= maxCount) return client.read({ fc, address, quantity: count });
  const parts = [];
  for (let done = 0; done < count; done += maxCount) {
    parts.push(await client.read({ fc, address: address + done, quantity: Math.min(maxCount, count - done) }));
  }
  return Buffer.concat(parts);
}

export function decodeBlock(
  points: readonly Point[],
  address: number,
  data: Buffer,
  values: Values = new Map(),
): Values {
  for (const point of points) values.set(point, decodePoint(point, address, data));
  return values;
}

/** Where to part a refused read: at its widest gap, which is the likeliest hole, or else nearest the middle. */
function partingIndex(points: readonly Point[]): number | undefined {
  let best: { index: number; score: number } | undefined;
  points.forEach((point, index) => {
    const previous = points[index - 1];
    if (!previous || positionOf(previous) === positionOf(point)) return;
    const gap = Math.max(0, point.address - previous.address - widthOf(previous));
    const score = gap * points.length - Math.abs(index - points.length / 2);
    if (!best || score > best.score) best = { index, score };
  });
  return best?.index;
}

const keyOf = (point: Point) => `${point.table} ${positionOf(point)}`;

/** A refusal may pass: a module gets plugged in, or a mode switched on. */
const ASK_AGAIN_MS = 60_000;
const MOST_ASKED_AGAIN = 4;
const MOST_ROUNDS = 3;

interface Refusal {
  error: Rs485Error;
  at: number;
}

/** Reads points in as few exchanges as the device allows, and learns what it does not allow. */
export class PointReader {
  private cuts = new Map<Table, readonly number[]>();
  private readonly refusals = new Map<string, Refusal>();
  private plans = new WeakMap<readonly Point[], Block[]>();

  constructor(
    private readonly clock: Pick<Clock, 'now'>,
    private limits: ReadLimits,
    private readonly knownCuts: Cuts = new Map(),
  ) {
    this.forget();
  }

  setLimits(limits: ReadLimits): void {
    this.limits = limits;
    this.plans = new WeakMap();
  }

  /** Drops what was learnt, as the device may be another one now. */
  forget(): void {
    this.cuts = new Map(this.knownCuts);
    this.refusals.clear();
    this.plans = new WeakMap();
  }

  /** Why the device does not give this point, if it has refused it. */
  refusalOf(point: Point): Rs485Error | undefined {
    return this.refusals.size > 0 ? this.refusals.get(keyOf(point))?.error : undefined;
  }

  /** Refused points are null, unless all are: that is an error. A plan is kept while the same array is passed. */
  async read(client: RtuClient, points: readonly Point[]): Promise<Values> {
    const values: Values = new Map();
    if (this.refusals.size > 0) await this.askAgain(client, points);
    // What was learnt may join other points, so the new plan is tried at once, and the next poll meets no refusal.
    for (let round = 0; round === 0 || (round < MOST_ROUNDS && !this.plans.has(points)); round++) {
      for (const block of this.planFor(points)) await this.readBlock(client, block, values);
    }
    const refusal = values.size === 0 && points[0] && this.refusalOf(points[0]);
    if (refusal) throw refusal;
    if (values.size < points.length) for (const point of points) if (!values.has(point)) values.set(point, null);
    return values;
  }

  /** Fails on any refusal, and learns nothing from it. */
  async readExactly(client: RtuClient, points: readonly Point[]): Promise<Values> {
    const values: Values = new Map();
    for (const block of planReads(points, this.limits, this.knownCuts)) await this.fetch(client, block, values);
    return values;
  }

  private planFor(points: readonly Point[]): Block[] {
    let plan = this.plans.get(points);
    if (!plan) {
      const readable = points.filter((point) => !this.refusalOf(point));
      this.plans.set(points, (plan = planReads(readable, this.limits, this.cuts)));
    }
    return plan;
  }

  /** Tries the longest-refused points: now and then, or at once where nothing else is asked for. */
  private async askAgain(client: RtuClient, points: readonly Point[]): Promise<void> {
    const now = this.clock.now();
    const refused = points.flatMap((point) => {
      const refusal = this.refusals.get(keyOf(point));
      return refusal ? { point, refusal } : [];
    });
    const due = refused.filter(({ refusal }) => refused.length === points.length || now - refusal.at >= ASK_AGAIN_MS);
    for (const { point, refusal } of due.sort((a, b) => a.refusal.at - b.refusal.at).slice(0, MOST_ASKED_AGAIN)) {
      refusal.at = now;
      if (!(await this.tryFetch(client, blockOf([point]), new Map()))) return this.forget();
    }
  }

  private async fetch(client: RtuClient, block: Block, values: Values): Promise<void> {
    const maxCount = isBitTable(block.table) ? this.limits.maxBits : this.limits.maxRegisters;
    decodeBlock(block.points, block.address, await readSpan(client, block, maxCount), values);
  }

  /** Resolves with the refusal, if there is one. */
  private async tryFetch(client: RtuClient, block: Block, values: Values): Promise<Rs485Error | undefined> {
    try {
      await this.fetch(client, block, values);
      return undefined;
    } catch (error) {
      if (isRefusal(error)) return error;
      throw error;
    }
  }

  private async readBlock(client: RtuClient, block: Block, values: Values): Promise<void> {
    const error = await this.tryFetch(client, block, values);
    if (!error) return;
    const { table, points } = block;
    const index = error.exceptionCode === EXCEPTION.function ? undefined : partingIndex(points);
    if (index === undefined) {
      for (const point of points) this.refusals.set(keyOf(point), { error, at: this.clock.now() });
      return this.cut(table, positionOf(points[0] as Point));
    }
    const [before, after] = [points.slice(0, index), points.slice(index) as [Point]];
    const knownRefusals = this.refusals.size;
    await this.readBlock(client, blockOf(before), values);
    await this.readBlock(client, blockOf(after), values);
    // A refused point explains the refusal by itself: the halving on the way to it need not stay.
    if (this.refusals.size === knownRefusals) this.cut(table, positionOf(after[0]));
  }

  private cut(table: Table, position: number): void {
    const cuts = [...(this.cuts.get(table) ?? []), position].sort((a, b) => a - b);
    this.cuts.set(table, cuts);
    this.plans = new WeakMap();
  }
}
