/** `npm run bench -- [loop|dead|overload|scale|delay ...]`: this package and its peer, in one run. See docs/performance.md. */
const os = require('node:os');
const { ours, peer } = require('./contenders');
const { trial } = require('./trial');

const ROUNDS = 5;
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const percent = (share) => `${(100 * share).toFixed(1)} %`;
const ms = (value) => (Number.isFinite(value) ? `${value.toFixed(2)} ms` : 'not sent in time');

function row(work, [mine, theirs], format, target = '', isMet) {
  const verdict = isMet === undefined ? '' : isMet ? 'met' : 'MISSED';
  console.log(`| ${work} | ${format(mine)} | ${theirs === undefined ? '' : format(theirs)} | ${target} | ${verdict} |`);
}

async function both(work) {
  return [await trial(ours, work), await trial(peer, work)];
}

/** Of the readings that units 2 to 8 were asked for. */
function delivered({ readings, seconds }) {
  const count = [2, 3, 4, 5, 6, 7, 8].reduce((sum, unit) => sum + (readings[unit] ?? 0), 0);
  return count / ((7 * seconds) / 0.25);
}

/** The last half second's commands are left out, as the window closes on them. */
function relayLatency({ commandsAt, coils }) {
  const latencies = commandsAt.slice(1, -5).map((at, i) => (coils[i + 1] ?? Infinity) - at);
  return latencies.sort((a, b) => a - b)[Math.floor(latencies.length * 0.95)];
}

function evenness({ readings }) {
  const counts = Array.from({ length: 16 }, (_, i) => readings[i + 1] ?? 0);
  return Math.min(...counts) / Math.max(...counts);
}

const PARTS = {
  async loop() {
    for (const [baudRate, target] of [
      [9600, 0.97],
      [19200, 0.96],
      [115200, 0.92],
    ]) {
      // Other work on the machine can spoil a few seconds, so the two take turns, and the middle round counts.
      const rounds = [];
      while (rounds.length < ROUNDS) rounds.push(await both({ baudRate, seconds: 6 }));
      const over = (pick, measure) => [0, 1].map((side) => pick(rounds.map((round) => measure(round[side]))));
      const share = ({ limit, seconds }) => limit / seconds;
      const shares = over(median, share);
      const hasty = over(
        (all) => Math.max(...all),
        ({ insideSilence, exchanges }) => insideSilence / exchanges,
      );
      const cpu = over(median, ({ cpuEachMs }) => cpuEachMs);
      row(
        `Closed loop at ${baudRate}: share of the wire's limit`,
        shares,
        percent,
        `${100 * target} % or more`,
        shares[0] >= target,
      );
      row(
        '… in the worst round',
        over((all) => Math.min(...all), share),
        percent,
      );
      row('… requests inside the silence, worst round', hasty, percent, 'none', hasty[0] === 0);
      row('… CPU for each read', cpu, ms, 'no more than the peer', cpu[0] <= cpu[1]);
    }
  },

  async dead() {
    const work = { baudRate: 19200, sensors: 8, pollIntervalMs: 250 };
    row(
      'Control, 8 healthy sensors every 250 ms: readings delivered',
      (await both({ ...work, seconds: 15 })).map(delivered),
      percent,
    );
    const shares = (await both({ ...work, seconds: 60, dead: 1, fromStart: true })).map(delivered);
    row("One of them dead: the others' readings delivered", shares, percent, '98 % or more', shares[0] >= 0.98);
  },

  async overload() {
    // An exchange takes 13.75 ms, so the line carries 16 of them in 220 ms.
    const results = await both({ baudRate: 19200, sensors: 16, pollIntervalMs: 110, relay: true, seconds: 20 });
    const [latencies, evens] = [results.map(relayLatency), results.map(evenness)];
    row(
      '16 sensors asking for twice the line: relay command to wire, 95th percentile',
      latencies,
      ms,
      '20 ms or less',
      latencies[0] <= 20,
    );
    row('… least served sensor against most served', evens, percent, 'even', evens[0] >= 0.95);
  },

  async scale() {
    const work = { baudRate: 19200, sensors: 1, pollIntervalMs: 1, seconds: 30 };
    const single = await trial(ours, work);
    for (const [name, more] of [
      ['247 devices', { sensors: 247 }],
      ['10 buses', { buses: 10 }],
    ]) {
      const { cpuEachMs, heapGrowth } = await trial(ours, { ...work, ...more });
      const ratio = cpuEachMs / single.cpuEachMs;
      row(
        `${name}: CPU for each exchange against one device's`,
        [ratio],
        (value) => `${value.toFixed(2)}×`,
        '1.5× or less',
        ratio <= 1.5,
      );
      row('… heap growth in 30 s', [heapGrowth], (bytes) => `${(bytes / 1e6).toFixed(2)} MB`, 'flat', heapGrowth < 1e6);
    }
  },

  async delay() {
    const format = ({ loopDelayMs }) => loopDelayMs.map(ms).join(' / ');
    const work = { baudRate: 115200, seconds: 8, loopDelay: true };
    row(
      'Event loop delay, median / 99th percentile: nearly idle',
      [await trial(ours, { ...work, sensors: 1, pollIntervalMs: 1000 })],
      format,
    );
    row('… closed loop at 115200', await both(work), format);
    row(
      '… 10 full buses at 19200',
      [await trial(ours, { ...work, baudRate: 19200, buses: 10, sensors: 1, pollIntervalMs: 1 })],
      format,
    );
  },
};

async function main(names) {
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}\n`);
  console.log('| Work | This package | Peer | Target | |\n| --- | --- | --- | --- | --- |');
  for (const name of names.length > 0 ? names : Object.keys(PARTS)) await PARTS[name]();
}

main(process.argv.slice(2));
