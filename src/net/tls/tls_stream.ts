import { Buffer } from "node:buffer";
import { closeQuietly, type Stream } from "../stream.ts";
import { Outbox } from "../streams/outbox.ts";
import { FULL_READS_IN_A_ROW, letOthersRun } from "../streams/take_turns.ts";
import {
  type EngineListener,
  MAX_PLAINTEXT_BYTES,
  type ServerSettings,
  TlsEngine,
} from "./tls_engine.ts";

/** A ClientHello with a post-quantum key share fits. */
const HANDSHAKE_BUFFER_BYTES = 2048;

/** The server's side of TLS over another stream. */
export class TlsStream implements Stream, EngineListener {
  readonly #beneath: Stream;
  readonly #outbox: Outbox;
  /** Undefined until the peer has sent something, and again once the stream is closed. */
  #engine: TlsEngine | undefined;
  #established = false;
  /** What has been decrypted, and not read yet. */
  #plaintext: Uint8Array | undefined;
  #readBuffer: Uint8Array | undefined;
  #ended = false;
  #failure: Error | undefined;
  #fullReads = 0;
  #writing = false;

  constructor(beneath: Stream) {
    this.#beneath = beneath;
    this.#outbox = new Outbox(beneath);
  }

  /** Resolves to the client's certificate in DER, if it showed one. */
  async handshake(settings: ServerSettings): Promise<Uint8Array | undefined> {
    const buffer = Buffer.allocUnsafe(HANDSHAKE_BUFFER_BYTES);
    while (!this.#established) {
      if (this.#ended) throw this.#failure ?? new Error("connection closed");
      const count = await this.#readRecords(buffer);
      // An engine loads the key for itself, which a peer that stays silent is not worth.
      if (count && !this.#ended) this.#engine ??= new TlsEngine(settings, this);
      this.#decrypt(buffer, count);
    }
    return this.#engine?.peerCertificate;
  }

  /**
   * The records are read into the caller's buffer too, so an idle client needs no second one. This
   * is not `async`, because a suspended function holds 400 bytes more for each idle client.
   */
  read(buffer: Uint8Array): Promise<number | null> {
    if (this.#plaintext || this.#ended) return this.#readUntilPlaintext(buffer);
    this.#readBuffer = buffer;
    return this.#readRecords(buffer).then(this.#onRecords);
  }

  writeNow(bytes: Uint8Array): number {
    let count = 0;
    while (count < bytes.length && !this.#outbox.isBlocked) {
      const taken = this.#encrypt(count === 0 ? bytes : bytes.subarray(count));
      if (taken === 0) break;
      count += taken;
    }
    return count;
  }

  async write(bytes: Uint8Array): Promise<number> {
    this.#writing = true;
    try {
      const count = this.#encrypt(bytes);
      if (count === 0 && bytes.length > 0) throw this.#failure ?? new Error("Connection closed");
      await this.#outbox.written();
      return count;
    } finally {
      this.#writing = false;
    }
  }

  close(): void {
    const goodbye = this.#engine?.close();
    this.#engine = undefined;
    this.#ended = true;
    if (this.#writing) return closeQuietly(this.#beneath);
    if (goodbye) this.#outbox.send(goodbye);
    this.#outbox.close();
  }

  onEstablished(): void {
    this.#established = true;
  }

  onPlaintext(plaintext: Uint8Array): void {
    this.#plaintext = this.#plaintext ? Buffer.concat([this.#plaintext, plaintext]) : plaintext;
  }

  onEnd(error?: Error): void {
    this.#failure ??= error;
    this.#ended = true;
  }

  readonly #onRecords = (count: number | null): number | Promise<number | null> => {
    const buffer = this.#readBuffer!;
    this.#decrypt(buffer, count);
    const plaintext = this.#plaintext;
    return plaintext ? this.#take(plaintext, buffer) : this.#readUntilPlaintext(buffer);
  };

  async #readUntilPlaintext(buffer: Uint8Array): Promise<number | null> {
    while (!this.#plaintext) {
      if (this.#failure) throw this.#failure;
      if (this.#ended) return null;
      this.#decrypt(buffer, await this.#readRecords(buffer));
    }
    return this.#take(this.#plaintext, buffer);
  }

  /** Moves as much of the plaintext as fits into `buffer`, and gives its length. */
  #take(plaintext: Uint8Array, buffer: Uint8Array): number {
    const fits = plaintext.length <= buffer.length;
    buffer.set(fits ? plaintext : plaintext.subarray(0, buffer.length));
    this.#plaintext = fits ? undefined : plaintext.subarray(buffer.length);
    return fits ? plaintext.length : buffer.length;
  }

  /** Records that hold little or no text would otherwise be read without end. */
  #readRecords(buffer: Uint8Array): Promise<number | null> {
    if (this.#fullReads < FULL_READS_IN_A_ROW) return this.#beneath.read(buffer);
    this.#fullReads = 0;
    return letOthersRun().then(() => this.#beneath.read(buffer));
  }

  #decrypt(buffer: Uint8Array, count: number | null): void {
    if (!count || !this.#engine) return this.onEnd();
    this.#fullReads = count === buffer.length ? this.#fullReads + 1 : 0;
    this.#outbox.send(this.#engine.receive(buffer.subarray(0, count)));
  }

  /** Sends the start of `bytes`, and gives its length: 0 if the connection is over. */
  #encrypt(bytes: Uint8Array): number {
    if (!this.#engine || this.#failure) return 0;
    const fits = bytes.length <= MAX_PLAINTEXT_BYTES;
    const part = fits ? bytes : bytes.subarray(0, MAX_PLAINTEXT_BYTES);
    const records = this.#engine.encrypt(part);
    if (records.length === 0) return 0;
    this.#outbox.send(records);
    return part.length;
  }
}
