import { describeLine } from '../line';
import type { Route } from './exchange';
import type { Evidence } from './peer';

/** What the evidence suggests about a silent device. */
export function diagnose(evidence: Evidence, othersAnswer: boolean, route: Route, isGateway: boolean): string {
  const settings = isGateway ? "the gateway's line settings" : `the line settings (${describeLine(route.line)})`;
  if (evidence === 'gateway')
    return `The gateway answers, but the device does not: check its power, address and ${settings}`;
  if (evidence === 'damage') {
    return `Only damaged frames come back: check ${settings}, the termination, and that no two devices share the address`;
  }
  if (othersAnswer) return `Other devices answer, but this one does not: check its power, address and ${settings}`;
  if (evidence === 'echo') {
    return `Only the adapter's own echo comes back: check the wiring (try swapping A and B), the address and ${settings}`;
  }
  return `Nothing answers on the whole line: check the power, the wiring (try swapping A and B), the address and ${settings}`;
}
