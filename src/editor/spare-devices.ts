import { type Fields, isFields, toList } from '../core/parse';
import { loadModels } from './api';
import { asText, button, el, iconButton, select, t, textInput, valueOf } from './dom';
import type { Save } from './widgets';

/** The simulator's devices that have no node, for a scan to find and `rtu-request` to talk to. */
export function editSpareDevices(node: EditorNode): Save {
  const devices = toList(node.simulatedDevices)
    .filter(isFields)
    .map((entry) => ({ ...entry }));
  const container = $('#rs485-simulatedDevices');
  let types: [string, string][] = [];
  let isTouched = false;

  const change = (edit: () => unknown) => () => {
    edit();
    isTouched = true;
  };
  const bound = (device: Record<string, unknown>, name: string, input: JQuery) =>
    input.on(
      'change input',
      change(() => (device[name] = valueOf(input))),
    );
  const row = (device: Fields): JQuery =>
    el(
      'div.rs485-inline',
      bound(device, 'type', select(types, asText(device.type), t('bus.deviceType'))),
      el('span', t('form.unitId')),
      bound(device, 'unitId', textInput(asText(device.unitId), t('form.unitId')).addClass('rs485-narrow')),
      iconButton(
        'times',
        t('form.remove'),
        change(() => devices.splice(devices.indexOf(device), 1) && render()),
      ),
    );
  const add = () => {
    const unitId = Math.max(9, ...devices.map((device) => Number(device.unitId) || 0)) + 1;
    devices.push({ type: 'avmod-io44', unitId });
    render();
  };
  const render = (): JQuery =>
    container.empty().append(devices.map(row), button(t('bus.addDevice'), change(add), 'plus'));

  loadModels().then(
    (models) => {
      types = models.filter(({ type }) => type !== 'ccitt-link').map(({ type, title }) => [type, title]);
      render();
    },
    (error: unknown) => container.text(String(error)),
  );
  return () => {
    if (isTouched) node.simulatedDevices = devices;
  };
}
