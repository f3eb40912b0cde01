import type { Node, NodeAPI } from 'node-red';
import { dialogDacb } from '../../src/devices/dialog-dacb';
import type { Settings } from '../../src/node-red/bus-node';
import { startDeviceNode } from '../../src/node-red/device-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('dialog-dacb', function (this: Node, settings: Settings) {
    startDeviceNode(RED, this, dialogDacb, settings);
  });
};
