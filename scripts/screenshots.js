/** `npm run screenshots -- [folder] [dark]`: the pictures in the docs. With a folder, also the import and every node's editor. */
const path = require('node:path');
const { editNode, editorReady, openEditor, saveNode, showSidebar } = require('../test/system/support/browser');
const { readFlow } = require('../test/system/support/examples');
const { startNodeRed } = require('../test/system/support/node-red');
const { cleanUp, ROOT } = require('../test/system/support/processes');

const [folder, theme = 'light'] = process.argv.slice(2);
const pathOf = (name) => ({ path: path.join(folder ?? path.join(ROOT, 'docs/images'), `${name}.png`) });
const SPARE = [
  { type: 'avmod-io44', unitId: 7 },
  { type: 'rtu-device', unitId: 9 },
];
const TABLE = [
  'Name;Register;Type;Unit;Min;Max;Bit;Access',
  'Temperature;40100;INT;0,1 °C;;;;R',
  'Set point;40101;INT;0,1 °C;10;60;;R/W',
  'Pump;40102;WORD;;;;3;R/W',
].join('\n');

async function main() {
  const demo = readFlow('examples/Demo.json').map((node) =>
    node.type === 'config-bus' ? { ...node, simulatedDevices: SPARE } : node,
  );
  const flow = [
    ...demo,
    ...['Modbus device', 'bus monitor'].flatMap((name) => readFlow(`examples/Node - ${name}.json`)),
  ];
  const red = await startNodeRed(flow, { runtime: 'Node-RED 5 on Node 24' });
  const page = await openEditor(red.url, { viewport: { width: 1500, height: 800 }, colorScheme: theme });
  await page.evaluate((name) => localStorage.setItem('view-dark-theme', name), theme);
  await page.reload();
  await editorReady(page);
  const sidebar = (name) => page.locator('.rs485-sidebar').screenshot(pathOf(name));
  const idOf = (type) => flow.find((node) => node.type === type).id;

  await showSidebar(page, 'devices');
  // The debug panel would take half of the sidebar.
  await page.locator('button:has(.fa-bug):visible').last().click();
  await page.locator('.rs485-device-head', { hasText: 'Inputs and relays' }).click();
  await page.waitForTimeout(20_000);
  await page.screenshot(pathOf('editor'));
  await sidebar('devices');
  await showSidebar(page, 'terminal');
  await page.waitForTimeout(3000);
  await sidebar('terminal');
  await showSidebar(page, 'scan');
  await page.fill('.rs485-sidebar [aria-label=to]', '12');
  await page.click('#rs485-scan-start');
  await page.locator('.rs485-scan-status', { hasText: 'Found' }).waitFor();
  await sidebar('scan');

  await editNode(page, idOf('rtu-device'));
  await page.click('button:has-text("Read now")');
  await page.locator('.rs485-reading', { hasText: /\d/ }).first().waitFor();
  await page.locator('.red-ui-tray').screenshot(pathOf('points'));
  await saveNode(page);
  if (folder) {
    await editNode(page, idOf('rtu-device'));
    await page.click('#rs485-points button:has-text("Import")');
    await page.fill('#rs485-import-text', TABLE);
    await page.locator('.rs485-preview table').waitFor();
    await page.locator('.red-ui-tray').screenshot(pathOf('import'));
    await page.fill('#rs485-import-text', '');
    await saveNode(page);
  }
  for (const type of folder ? Object.keys(require('../package.json')['node-red'].nodes) : []) {
    await editNode(page, idOf(type));
    await page.locator('.red-ui-tray').screenshot(pathOf(type));
    await saveNode(page);
  }
}

main().finally(cleanUp);
