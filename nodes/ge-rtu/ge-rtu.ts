import type { Node, NodeAPI } from 'node-red';
import { geRtu } from '../../src/devices/ge-rtu';
import type { Settings } from '../../src/node-red/bus-node';
import { startDeviceNode } from '../../src/node-red/device-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('ge-rtu', function (this: Node, settings: Settings) {
    startDeviceNode(RED, this, geRtu, settings);
  });
};
