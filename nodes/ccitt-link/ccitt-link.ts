import type { Node, NodeAPI } from 'node-red';
import { ccittLink } from '../../src/devices/ccitt-link';
import type { Settings } from '../../src/node-red/bus-node';
import { startDeviceNode } from '../../src/node-red/device-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('ccitt-link', function (this: Node, settings: Settings) {
    startDeviceNode(RED, this, ccittLink, settings);
  });
};
