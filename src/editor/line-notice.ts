import { DEFAULT_LINE, describeLine, type LineSettings, parseLine, sameLine } from '../core/line';
import type { Fields } from '../core/parse';
import { button, el, t, valueOf } from './dom';

const LINE_SETTINGS = ['baudRate', 'parity', 'stopBits'] as const;
const field = (name: string) => $(`#node-input-${name}`);

export const isGateway = (bus: Fields | undefined) =>
  bus?.transport === 'rtu-over-tcp' || bus?.transport === 'modbus-tcp';

/** Undefined where a setting comes from the environment, or is wrong. */
function tryLine(fields: Fields, base: LineSettings | undefined): LineSettings | undefined {
  try {
    return base && parseLine(fields, base);
  } catch {
    return undefined;
  }
}

/** Says what a device's factory line settings are, and points out when the node would use others. */
export function showLineNotice(factory: LineSettings): void {
  const notice = $('#rs485-line-notice');
  const useFactory = (busLine: LineSettings) => {
    for (const name of LINE_SETTINGS) field(name).val(busLine[name] === factory[name] ? '' : String(factory[name]));
    field('parity').trigger('change').closest('details').attr('open', '');
  };
  const update = () => {
    const bus = RED.nodes.node(valueOf(field('bus')));
    const own = Object.fromEntries(LINE_SETTINGS.map((name) => [name, valueOf(field(name))]));
    const busLine = bus && !isGateway(bus) ? tryLine(bus, DEFAULT_LINE) : undefined;
    const line = tryLine(own, busLine);
    const differs = busLine && line && !sameLine(line, factory);
    const isForbidden = isGateway(bus) && Object.values(own).some(Boolean);
    notice
      .empty()
      .show()
      .toggleClass('rs485-warning', Boolean(differs && bus?.transport !== 'simulator') || isForbidden);
    notice.append(el('span', t('line.factory', { line: describeLine(factory) }), ' '));
    if (isGateway(bus)) notice.append(el('span', t(isForbidden ? 'line.forbidden' : 'line.gateway')));
    if (!differs) return;
    notice.append(
      el(
        'span',
        t(sameLine(line, busLine) ? 'line.busDiffers' : 'line.nodeDiffers', { line: describeLine(line) }),
        ' ',
      ),
      button(t('line.useFactory'), () => useFactory(busLine)),
    );
  };
  for (const name of ['bus', ...LINE_SETTINGS]) field(name).on('change', update);
  update();
}
