import type { Node, NodeAPI } from 'node-red';
import type { Settings } from '../../src/node-red/bus-node';
import { startOrRefuse, subjectOf } from '../../src/node-red/input';
import { startMonitorNode } from '../../src/node-red/monitor-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('bus-monitor', function (this: Node, settings: Settings) {
    RED.nodes.createNode(this, settings);
    const subject = subjectOf('Bus monitor', this);
    startOrRefuse(this, subject, () => startMonitorNode(RED, this, settings, subject));
  });
};
