import { CHANNELS, COIL } from './points';

export interface Edge {
  channel: number;
  level: boolean;
}

/** A run of latch coils. */
export interface CoilRun {
  address: number;
  count: number;
}

/** The three latch registers as one number, in which each latch is the bit of its coil address. */
export function latchBits(falling: number, rising: number, any: number): number {
  return ((falling & 0xf) << COIL.falling) | ((rising & 0xf) << COIL.rising) | ((any & 0xf) << COIL.any);
}

/** Works edges out from the old level, the new level and the latches. */
export class EdgeTracker {
  private levels?: number;
  /** Latches that have been accounted for and may still be set. Seeing one again is no news. */
  private accounted = 0;

  /** The edges since the last call, each input's in order. What was latched before the first call is not reported. */
  update(levels: number, latches: number): Edge[] {
    const fresh = latches & ~this.accounted;
    const before = this.levels;
    this.levels = levels;
    this.accounted = latches;
    if (before === undefined || (before === levels && fresh === 0)) return [];

    return CHANNELS.flatMap((channel) => {
      const has = (bits: number, offset = 0) => ((bits >> (offset + channel)) & 1) === 1;
      const level = has(levels);
      let count;
      // Any one latch proves a pulse: the others may have been wiped between a read and its clear.
      if (level === has(before)) count = [COIL.falling, COIL.rising, COIL.any].some((kind) => has(fresh, kind)) ? 2 : 0;
      else count = has(fresh, level ? COIL.falling : COIL.rising) ? 3 : 1;
      return [level, !level, level].slice(3 - count).map((each) => ({ channel, level: each }));
    });
  }

  /**
   * The next latches to clear: only ones that were seen, so that no later edge is wiped.
   * Highest first, since the "any" latches, once clear, catch what happens while the others are cleared.
   */
  nextToClear(): CoilRun | undefined {
    if (this.accounted === 0) return undefined;
    const last = 31 - Math.clz32(this.accounted);
    let address = last;
    while ((this.accounted >> (address - 1)) & 1) address--;
    return { address, count: last - address + 1 };
  }

  cleared({ address, count }: CoilRun): void {
    this.accounted &= ~(((1 << count) - 1) << address);
  }
}
