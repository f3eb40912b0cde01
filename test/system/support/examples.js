const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { startNodeRed } = require('./node-red');
const { installAside, ROOT } = require('./processes');

const DASHBOARD = '@flowfuse/node-red-dashboard';

const readFlow = (file) => JSON.parse(fs.readFileSync(path.resolve(ROOT, file), 'utf8'));

function dashboardPackages() {
  const dir = installAside('dashboard', { dependencies: { [DASHBOARD]: '1.31.0' } });
  return { '@twowire/node-red-rs485': ROOT, [DASHBOARD]: path.join(dir, 'node_modules', DASHBOARD) };
}

function operate(red, flow) {
  const click = async (name) => {
    const { id } = flow.find((node) => node.type === 'inject' && node.name === name);
    assert.equal((await fetch(`${red.url}inject/${id}`, { method: 'POST' })).status, 200);
  };
  const press = async (name, at = 'replies') => {
    const since = red.got(at).length;
    await click(name);
    return (await red.next(at, undefined, since)).payload;
  };
  return { red, flow, click, press };
}

async function startExample(flow, options) {
  return operate(await startNodeRed(flow, options), flow);
}

/** Readings from every device, input edges, and a relay that follows the CO2 alarm. */
async function checkDemo({ red, flow, click }) {
  await red.next('air', ({ payload }) => payload.co2 > 0);
  await red.next('pool', ({ payload }) => payload.channel1.value > 0);
  await red.next('edges', ({ edge }) => edge === 'rising');
  await red.next('coins', ({ topic }) => topic === 'coin');
  assert.equal((await red.next('registers')).payload[2], 1000);
  await click('switch %Q1 on');
  await red.next('plc state', ({ payload }) => payload['%Q1']);
  for (const co2 of [1500, 500]) {
    const since = red.got('io state').length;
    red.send(flow.find(({ type }) => type === 'co2-sens').id, { topic: 'simulate', payload: { co2 } });
    await red.next('io state', ({ payload }) => payload.relay1 === co2 > 1000, since);
  }
}

module.exports = { checkDemo, dashboardPackages, operate, readFlow, startExample };
