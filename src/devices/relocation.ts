/**
 * Changing a device's address or line settings. Neither manual says whether new ones hold at once or after a restart,
 * nor which the reply uses, so the device is looked for at the new ones and then at the old.
 */
import { hasCode, Rs485Error } from '../core/errors';
import { describeLine, type LineSettings, sameLine } from '../core/line';
import type { RtuClient } from '../core/rtu/client';
import type { Network } from './model';
import { ifAnswered } from './optional-request';
import { unitName } from './unit-address';

export interface Place extends LineSettings {
  unitId: number;
}

export interface Relocation extends Place {
  /** Where the device answers now. */
  answeredAt: 'new' | 'old';
  /** What to do next. */
  note: string;
}

export const placeOf = (client: RtuClient): Place => ({ unitId: client.unitId, ...client.route.line });
const samePlace = (a: Place, b: Place) => a.unitId === b.unitId && sameLine(a, b);
const describePlace = (place: Place) => `${unitName(place.unitId)}, ${describeLine(place)}`;

/** Behind a gateway only the address can be followed. */
function aim({ bus }: Network, client: RtuClient, { unitId, ...settings }: Place): RtuClient {
  const line = bus.link.transport.isGateway ? client.route.line : settings;
  return client.at(unitId, { ...client.route, line, peer: bus.roster.stranger(unitName(unitId)) });
}

/** Refuses to move a device onto another. */
export async function ensureVacant(network: Network, client: RtuClient, target: Place): Promise<void> {
  if (target.unitId === client.unitId) return;
  const probe = aim(network, client, target);
  // Nobody is expected, so no late reply is waited for: that would only hold up the search that follows.
  const hasty = probe.at(probe.unitId, { ...probe.route, lateMs: 0 });
  try {
    if (!(await ifAnswered(hasty.readHolding(0, 1, { mayGoUnanswered: true })))) return;
  } catch (error) {
    if (!hasCode(error, 'EXCEPTION')) throw error;
  }
  throw new Rs485Error('REJECTED', `another device already answers as ${describePlace(target)}. Nothing was changed`);
}

/** Finds the device after a change. `look` reads something from it. */
export async function locate<T>(
  network: Network,
  client: RtuClient,
  target: Place,
  look: (client: RtuClient) => Promise<T>,
): Promise<{ client: RtuClient; seen: T }> {
  for (const candidate of [aim(network, client, target), client]) {
    const seen = await ifAnswered(look(candidate));
    if (seen !== undefined) return { client: candidate, seen };
  }
  const advice = network.bus.link.transport.isGateway
    ? "Set the gateway's line to the new settings"
    : 'Restart it and scan';
  throw new Rs485Error(
    'UNCONFIRMED',
    `the change was sent, but the device answers neither as ${describePlace(target)} nor as before. ${advice}`,
  );
}

export function relocation(from: Place, target: Place, found: Place): Relocation {
  if (samePlace(found, target)) {
    const todo = samePlace(from, target) ? '' : ' Give its node these settings and deploy.';
    return { ...target, answeredAt: 'new', note: `The device answers as ${describePlace(target)}.${todo}` };
  }
  const note =
    `The device has stored the change, but still answers as ${describePlace(found)}. ` +
    `Restart it, then set its node to ${describePlace(target)} and deploy.`;
  return { ...target, answeredAt: 'old', note };
}
