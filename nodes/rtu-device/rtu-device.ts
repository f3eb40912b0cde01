import type { Node, NodeAPI } from 'node-red';
import { rtuDevice } from '../../src/devices/rtu-device';
import type { Settings } from '../../src/node-red/bus-node';
import { startDeviceNode } from '../../src/node-red/device-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('rtu-device', function (this: Node, settings: Settings) {
    startDeviceNode(RED, this, rtuDevice, settings);
  });
};
