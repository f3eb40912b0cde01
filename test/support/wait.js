const { setTimeout: sleep } = require('node:timers/promises');

/** Resolves with the condition's first truthy result. The limit is there to end a failing test, and measures nothing. */
async function until(condition, what = String(condition), limitMs = 15_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(5)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

module.exports = { sleep, until };
