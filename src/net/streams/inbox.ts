interface Source {
  pause(): void;
  resume(): void;
}

/** Turns a source that pushes into a `read` that pulls. The source flows only while a read waits. */
export class Inbox {
  readonly #source: Source;
  readonly #chunks: Uint8Array[] = [];
  #ended = false;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(source: Source) {
    this.#source = source;
  }

  push(chunk: Uint8Array): void {
    if (this.#ended) return;
    this.#chunks.push(chunk);
    if (this.#wake) this.#wakeReader();
    else this.#source.pause();
  }

  /** What has arrived is still read: a peer's last words often explain the failure. */
  end(failure?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#failure = failure;
    this.#wakeReader();
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    if (this.#chunks.length === 0 && !this.#ended) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#source.resume();
      });
    }
    if (this.#chunks.length > 0) return this.#drainInto(buffer);
    if (this.#failure) throw this.#failure;
    return null;
  }

  #wakeReader(): void {
    this.#wake?.();
    this.#wake = undefined;
  }

  #drainInto(buffer: Uint8Array): number {
    let filled = 0;
    while (filled < buffer.length) {
      const chunk = this.#chunks.shift();
      if (!chunk) break;
      const length = Math.min(chunk.length, buffer.length - filled);
      buffer.set(chunk.subarray(0, length), filled);
      if (length < chunk.length) this.#chunks.unshift(chunk.subarray(length));
      filled += length;
    }
    return filled;
  }
}
