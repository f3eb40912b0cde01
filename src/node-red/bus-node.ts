import type { Node, NodeAPI, NodeDef } from 'node-red';
import { systemClock } from '../core/clock';
import { invalidConfig, type Rs485Error, singleLine, toRs485Error } from '../core/errors';
import { type Fields, toText } from '../core/parse';
import { createSite, type Site } from '../devices/site';

export type Settings = NodeDef & Fields;

export interface BusNode extends Node {
  /** The bus, or why there is none. */
  site?: Site;
  configError?: Rs485Error;
}

export function startBusNode(node: BusNode, settings: Settings): void {
  const name = singleLine(node.name || node.id);
  try {
    node.site = createSite(name, settings, systemClock, (text) => node.warn(text));
  } catch (error) {
    node.configError = toRs485Error(error, 'INVALID_CONFIG').about(`bus "${name}"`);
    return;
  }
  const { site } = node;
  const { link } = site.bus;
  let wasDown = false;
  link.changed.on((state) => {
    if (state === 'down')
      node[link.fault?.code === 'INVALID_CONFIG' ? 'error' : 'warn'](singleLine(link.fault?.message ?? ''));
    else if (state === 'up' && wasDown) node.log(singleLine(`${link.transport.name} is connected again`));
    wasDown = state === 'down';
  });
  onClose(node, () => site.close());
}

/** The deployed bus with this id. Throws INVALID_CONFIG. */
export function siteOf(RED: NodeAPI, id: unknown): Site {
  const node = id ? (RED.nodes.getNode(toText(id, 'bus')) as BusNode | null) : null;
  if (node?.type === 'config-bus' && node.site) return node.site;
  throw (
    node?.configError ??
    invalidConfig('no bus is chosen, or its bus is disabled or not deployed. Choose one in the node')
  );
}

/** Node-RED waits only for a close handler that takes a callback. */
export function onClose(node: Node, close: () => Promise<unknown>): void {
  node.on('close', (done: () => void) => {
    close()
      .catch((error: unknown) => node.error(error))
      .finally(done)
      .catch(() => undefined);
  });
}
