/** Runs inside the Node-RED under test: counts right values, sends relay commands, and measures the process. */
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
/** The same clock as Python's `time.monotonic`. */
const monotonicMs = () => Number(process.hrtime.bigint()) / 1e6;

function heapUsed() {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

module.exports = function probe(RED, settings) {
  let window = { readings: {} };
  settings.functionGlobalContext = { count: (unit) => (window.readings[unit] = (window.readings[unit] ?? 0) + 1) };

  function sendRelayCommands() {
    const address = window.commandsAt.push(monotonicMs()) - 1;
    RED.nodes.getNode('relay').receive({ payload: { fc: 5, unitid: 1, address, quantity: 1, value: true } });
    // An uneven pace, so that commands meet every phase of an exchange.
    window.timer = setTimeout(sendRelayCommands, 90 + ((address * 37) % 41));
  }

  function open({ relay, loopDelay }) {
    window = { readings: {}, commandsAt: [], heap: heapUsed(), cpu: process.cpuUsage() };
    if (loopDelay) (window.delay = monitorEventLoopDelay({ resolution: 1 })).enable();
    if (relay) sendRelayCommands();
  }

  function close() {
    const { readings, commandsAt, delay, timer, cpu, heap } = window;
    const { user, system } = process.cpuUsage(cpu);
    clearTimeout(timer);
    delay?.disable();
    // The histogram holds the whole time between its 1 ms ticks.
    const loopDelayMs = delay && [50, 99].map((percentile) => delay.percentile(percentile) / 1e6 - 1);
    return {
      readings: { ...readings },
      commandsAt,
      loopDelayMs,
      cpuMs: (user + system) / 1000,
      heapGrowth: heapUsed() - heap,
    };
  }

  process.on('message', (message) => {
    if (message.probe) process.send({ kind: 'probe', result: { open, close }[message.probe](message) });
  });
};
