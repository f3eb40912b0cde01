const fc = require('fast-check');

fc.configureGlobal({ seed: 485, numRuns: 200 });
// In Node-RED, this would end the process.
process.on('unhandledRejection', (error) => {
  throw error;
});
