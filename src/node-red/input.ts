import type { Node, NodeMessage, NodeMessageInFlow } from 'node-red';
import { invalidInput, type Rs485Error, singleLine, toRs485Error } from '../core/errors';
import { afterLastSlash, isBlank, show } from '../core/parse';

/** The part of a topic after its last `/`. Empty where there is none. */
export function commandIn(topic: unknown): string {
  if (isBlank(topic)) return '';
  if (typeof topic !== 'string') throw invalidInput(`msg.topic must be text, but is ${show(topic)}`);
  return afterLastSlash(topic);
}

/** Ends each input in exactly one reply on the node's last output, or one `done(err)` that names `subject`. */
export function answerInputs(
  node: Node,
  outputCount: number,
  subject: string,
  handle: (msg: NodeMessageInFlow) => Promise<unknown>,
): void {
  const outputsBefore = Array<null>(outputCount - 1).fill(null);
  const answer = async (msg: NodeMessageInFlow, send: (msgs: (NodeMessage | null)[]) => void) => {
    msg.payload = await handle(msg);
    send([...outputsBefore, msg]);
  };
  node.on('input', (msg, send, done) => {
    answer(msg, send).then(
      () => done(),
      (error: unknown) => done(toRs485Error(error, 'INVALID_INPUT').about(subject)),
    );
  });
}

/** Starts a node. One whose settings are wrong says so once, shows it, and fails each input with the same error. */
export function startOrRefuse(node: Node, subject: string, start: () => void): void {
  try {
    start();
  } catch (cause) {
    const { detail } = toRs485Error(cause, 'INVALID_CONFIG');
    const failure = (): Rs485Error => toRs485Error(detail, 'INVALID_CONFIG').about(subject);
    node.error(failure().message);
    node.status({ fill: 'red', shape: 'ring', text: `invalid settings: ${singleLine(detail).slice(0, 60)}` });
    node.on('input', (_msg, _send, done) => done(failure()));
  }
}

/** How errors and warnings name a node. */
export function subjectOf(title: string, node: Node): string {
  return singleLine(node.name ? `${title} "${node.name}"` : title);
}
