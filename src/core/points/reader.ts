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

/** Reads points in as few exchanges as the device allows, and learns what it does not allow. */
export class PointReader {
  private cuts = new Map<Table, readonly number[]>();
  private readonly refusals = new Map<string, Rs485Error>();
  private plans = new WeakMap<readonly Point[], Block[]>();

  constructor(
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
    return this.refusals.size > 0 ? this.refusals.get(keyOf(point)) : undefined;
  }

  /** Refused points are null. The plan is kept for as long as the same array is passed. */
  async read(client: RtuClient, points: readonly Point[]): Promise<Values> {
    const values: Values = new Map();
    const knownRefusals = this.refusals.size;
    let plan = this.plans.get(points);
    if (!plan) {
      const readable = points.filter((point) => !this.refusalOf(point));
      this.plans.set(points, (plan = planReads(readable, this.limits, this.cuts)));
    }
    for (const block of plan) await this.readBlock(client, block, values);

    const refusal = points[0] && this.refusalOf(points[0]);
    // A device that refuses everything is at fault, or is another device: that is an error, and nothing to learn.
    if (refusal && values.size === 0 && this.refusals.size > knownRefusals) {
      if (knownRefusals === 0) this.forget();
      else for (const point of points) this.refusals.delete(keyOf(point));
      throw refusal;
    }
    if (values.size < points.length) for (const point of points) if (!values.has(point)) values.set(point, null);
    return values;
  }

  /** Fails on any refusal, and learns nothing from it. */
  async readExactly(client: RtuClient, points: readonly Point[]): Promise<Values> {
    const values: Values = new Map();
    for (const block of planReads(points, this.limits, this.knownCuts)) await this.fetch(client, block, values);
    return values;
  }

  private async fetch(client: RtuClient, block: Block, values: Values): Promise<void> {
    const maxCount = isBitTable(block.table) ? this.limits.maxBits : this.limits.maxRegisters;
    decodeBlock(block.points, block.address, await readSpan(client, block, maxCount), values);
  }

  private async readBlock(client: RtuClient, block: Block, values: Values): Promise<void> {
    const { table, points } = block;
    try {
      await this.fetch(client, block, values);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.plans = new WeakMap();
      const index = error.exceptionCode === EXCEPTION.function ? undefined : partingIndex(points);
      if (index === undefined) {
        for (const point of points) this.refusals.set(keyOf(point), error);
        return;
      }
      const [before, after] = [points.slice(0, index), points.slice(index) as [Point]];
      const cuts = [...(this.cuts.get(table) ?? []), positionOf(after[0])].sort((a, b) => a - b);
      this.cuts.set(table, cuts);
      await this.readBlock(client, blockOf(before), values);
      await this.readBlock(client, blockOf(after), values);
    }
  }
}
