/** Real nodes in node-red-node-test-helper. */
const helper = require('node-red-node-test-helper');
const manifest = require('../../package.json');

helper.init(require.resolve('node-red'));
const MODULES = Object.values(manifest['node-red'].nodes).map((file) => require(`../../${file}`));
const CATCH = require('@node-red/nodes/core/common/25-catch.js');

/** Loads nodes on a bus. Each comes back with `outputs`, `statuses` and `ask`. */
async function loadFlow(bus, nodes, others = []) {
  const outputsOf = ({ id, type }) => (type === 'rtu-request' ? [0] : [0, 1, 2]).map((i) => `${id}-${i}`);
  const sinks = ['caught', ...nodes.flatMap(outputsOf)].map((id) => ({ id, z: 'tab', type: 'helper' }));
  await helper.load(
    [...MODULES, CATCH],
    [
      { id: 'tab', type: 'tab' },
      { id: 'bus', type: 'config-bus', transport: 'simulator', ...bus },
      ...others,
      { id: 'catcher', z: 'tab', type: 'catch', wires: [['caught']] },
      ...sinks,
      ...nodes.map((node) => ({ z: 'tab', x: 0, y: 0, bus: 'bus', wires: outputsOf(node).map((id) => [id]), ...node })),
    ],
  );
  const waiting = new Map();
  const outcomes = [];
  const conclude = (msg) => {
    outcomes.push(msg);
    waiting.get(msg.ticket)?.(msg);
  };
  helper.getNode('caught').on('input', conclude);

  return nodes.map((settings) => {
    const node = helper.getNode(settings.id);
    const outputs = outputsOf(settings).map((id) => {
      const list = [];
      helper.getNode(id).on('input', (msg) => list.push(msg));
      return list;
    });
    helper.getNode(outputsOf(settings).at(-1)).on('input', conclude);
    /** Resolves with the reply, or with what a Catch node gets. */
    const ask = (msg) =>
      new Promise((resolve) => {
        waiting.set(waiting.size, resolve);
        node.receive({ ...msg, ticket: waiting.size - 1 });
      });
    const status = () => node.status.getCalls().findLast((call) => call.thisValue === node)?.args[0] ?? {};
    return { node, outputs, outcomes, ask, status };
  });
}

/** Warnings and errors from nodes. */
function logged() {
  const { ERROR, WARN } = helper.log();
  return helper
    .log()
    .args.flatMap(([{ level, msg, id }]) => (id && (level === ERROR || level === WARN) ? String(msg) : []));
}

module.exports = { helper, loadFlow, logged };
