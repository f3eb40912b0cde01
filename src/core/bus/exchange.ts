/** What protocols and the bus say to each other. The bus itself knows no protocol. */
import type { LineSettings } from '../line';
import type { Recogniser } from '../sighting';
import type { Peer } from './peer';

/** How to reach one device. */
export interface Route {
  readonly peer: Peer;
  readonly line: LineSettings;
  readonly timeoutMs: number;
  readonly gapMs: number;
  /** How long after its timeout a reply is at least reckoned with. One more timeout, unless set. */
  readonly lateMs?: number;
  /** A broadcast: it keeps its place among the commands to every device. */
  readonly reachesAll?: boolean;
}

/** A reply answers, refuses (which still proves that the device is there), or says that the device is absent. */
export type Verdict = 'answer' | 'refusal' | 'absent';

export interface ExpectedReply<T> {
  recognise: Recogniser<T>;
  /** Equal for two requests whose replies could be mistaken for each other. */
  key: string;
  /** It is a copy of the request, and so looks like an echo. */
  isCopy?: boolean;
  /** Its likely length, whose wire time is added to the timeout. */
  bytes: number;
  /** How long the line may pause inside it. */
  pauseMs: number;
  meaning(value: T): string;
  verdict(value: T): Verdict;
  /** It can never be asked for again, so a stopping node waits longer for it, and the port keeps its settings. */
  isIrreplaceable?: boolean;
  /** The device's unasked frames look the same, so no frame after the timeout proves that the reply has come. */
  hasLookalikes?: boolean;
  /** Gets a reply that came after its request was given up. */
  late?(value: T): void;
}

export interface Caution {
  /** Twice is the same as once. */
  repeatable?: boolean;
  /** Silence says nothing about the device's health. Such a request is repeated only where it says so. */
  mayGoUnanswered?: boolean;
}

export interface Exchange<T> extends Caution {
  request: Buffer;
  /** It may change something, so that a missing reply leaves the outcome open. */
  isWrite: boolean;
  meaning(): string;
  reply: ExpectedReply<T>;
}

/** A job's access to the line. Other devices' exchanges may come between its own. */
export interface Turn {
  readonly route: Route;
  exchange<T>(exchange: Exchange<T>, route?: Route): Promise<T>;
  /** Sends a write that is never answered, and keeps the line quiet for `holdMs` after it. */
  announce(request: Buffer, meaning: () => string, holdMs: number): Promise<void>;
}

export type Work<T> = (turn: Turn) => Promise<T>;

/** A protocol whose devices may speak unasked. */
export interface Listener {
  readonly name: string;
  /** The port rests at these settings, so that the device is heard. */
  readonly line: LineSettings;
  /** Marks its frames, so that no other protocol's request finds a reply inside one. */
  recognise: Recogniser<unknown>;
  readonly pauseMs: number;
  /** Gets, in order, all bytes that are no reply and no echo. */
  hear(bytes: Buffer, arrivedAt: number): void;
}
