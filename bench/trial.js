/** One measurement: a fresh Node-RED, its paced lines, a warm-up, and a window. */
const path = require('node:path');
const { sleep, until } = require('../test/support/wait');
const { startNodeRed } = require('../test/system/support/node-red');
const { cleanUp, python, tempDir } = require('../test/system/support/processes');

const WARM_UP_MS = 4000;
const READ = { fc: 3, unitid: 1, address: 0, quantity: 2 };
/** Each device's registers hold its address, so only right values count. */
const COUNT = "if (msg.payload[0] === msg.payload[1]) global.get('count')(msg.payload[0]);";

const placed = (id, node, to) => ({ id, z: 'tab', ...node, wires: to ? [[to]] : [] });
const code = (id, func, to) => placed(id, { type: 'function', func, outputs: 1 }, to);

function flowFor(contender, ports, { baudRate, sensors, pollIntervalMs, relay }) {
  const flow = [{ id: 'tab', type: 'tab' }, ...ports.map((port, i) => contender.bus(`bus${i}`, port, baudRate))];
  if (!sensors) {
    const again = `${COUNT} return { payload: ${JSON.stringify(READ)} };`;
    return [...flow, placed('reader', contender.reader('bus0'), 'again'), code('again', again, 'reader')];
  }
  for (const bus of ports.keys()) {
    for (let unit = 1; unit <= sensors; unit++) {
      flow.push(placed(`sensor${bus}-${unit}`, contender.sensor(`bus${bus}`, unit, pollIntervalMs), 'count'));
    }
  }
  return [...flow, code('count', COUNT), ...(relay ? [placed('relay', contender.writer('bus0'))] : [])];
}

function askProbe({ program: { child } }, message) {
  child.send(message);
  return new Promise((resolve) => {
    child.on('message', function listener({ kind, result }) {
      if (kind !== 'probe') return;
      child.off('message', listener);
      resolve(result);
    });
  });
}

async function askLine(line) {
  line.output = '';
  line.child.stdin.write('\n');
  await until(() => line.output.endsWith('\n'));
  return JSON.parse(line.output);
}

/** Without `sensors`, the work is 2-register reads in a closed loop. */
async function trial(contender, work) {
  const { baudRate, seconds, buses = 1, dead = '', sensors, fromStart, relay, loopDelay } = work;
  try {
    const dir = tempDir();
    const ports = Array.from({ length: buses }, (_, i) => path.join(dir, `line${i}`));
    const script = path.join(__dirname, 'line.py');
    const lines = await Promise.all(
      ports.map((port) => python(script, [port, String(baudRate), String(dead), sensors ? 'easy' : 'exact'])),
    );
    const red = await startNodeRed(flowFor(contender, ports, work), {
      packages: contender.packages(),
      preload: path.join(__dirname, 'probe.js'),
    });
    if (!sensors) {
      await sleep(1500);
      red.send('reader', { payload: READ });
    }
    if (!fromStart) await sleep(WARM_UP_MS);

    await askProbe(red, { probe: 'open', relay, loopDelay });
    await Promise.all(lines.map(askLine));
    await sleep(seconds * 1000);
    const [reports, inside] = await Promise.all([
      Promise.all(lines.map(askLine)),
      sleep(10).then(() => askProbe(red, { probe: 'close' })),
    ]);
    const exchanges = reports.reduce((sum, report) => sum + report.exchanges, 0);
    if (exchanges === 0 || Object.keys(inside.readings).length === 0)
      throw new Error(`${contender.name} read nothing:\n${red.log}`);
    return { ...reports[0], ...inside, exchanges, cpuEachMs: inside.cpuMs / exchanges };
  } finally {
    await cleanUp();
  }
}

module.exports = { trial };
