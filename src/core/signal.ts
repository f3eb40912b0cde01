/** One kind of event and its listeners. Unlike EventEmitter it is typed, and expects hundreds of them. */
export class Signal<T = void> {
  private readonly listeners = new Set<(value: T) => void>();

  get isWatched(): boolean {
    return this.listeners.size > 0;
  }

  /** Returns the function that stops listening. */
  on(listener: (value: T) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}
