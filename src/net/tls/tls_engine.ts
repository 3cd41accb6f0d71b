import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { type SecureVersion, TLSSocket } from "node:tls";

/** How to serve TLS. */
export interface ServerSettings {
  /** Our certificate chain and its key, in PEM. */
  readonly cert: string;
  readonly key: string;
  readonly minVersion: SecureVersion;
  readonly requestCert: boolean;
}

/** The runtime's `TLSWrap`, which calls its `on…` functions from inside `receive`. */
interface Wrap {
  listener: EngineListener;
  onread(plaintext: ArrayBuffer | undefined): void;
  onhandshakedone(): void;
  onerror(error: Error): void;
  initServerTls(settings: ServerSettings & { rejectUnauthorized: boolean }): number;
  attachJsStream(): number;
  setHandle(self: Wrap): void;
  start(): number;
  readStart(): number;
  receive(records: Uint8Array): void;
  writeBuffer(request: object, plaintext: Uint8Array): number;
  shutdown(request: object): number;
  drainEncOut(): Uint8Array<ArrayBuffer>;
  getPeerCertificateChain(): { certificates: Uint8Array[] } | null;
  destroySsl(): void;
}

/** Hears what the peer's records contained. */
export interface EngineListener {
  onEstablished(): void;
  onPlaintext(plaintext: Uint8Array): void;
  /** Without an error, the peer has closed in good order. */
  onEnd(error?: Error): void;
}

/** The engine takes 48 KiB in one call, and would keep the rest. This is two full records. */
export const MAX_PLAINTEXT_BYTES = 32 * 1024;

const SERVER = 1;
/** A write's request is only used to call back, and nothing here needs that. */
const NO_REQUEST = {};
const METHODS: readonly (keyof Wrap)[] = [
  "initServerTls",
  "attachJsStream",
  "setHandle",
  "start",
  "readStart",
  "receive",
  "writeBuffer",
  "shutdown",
  "drainEncOut",
  "getPeerCertificateChain",
  "destroySsl",
];
const WrapClass = findWrapClass();

/** Whether this Deno has the engine in the form that is expected here. */
export const hasTlsEngine: boolean = METHODS.every((name) =>
  typeof WrapClass?.prototype?.[name] === "function"
);

/**
 * The server's side of one TLS connection, without a socket: bytes go in and come out at once.
 * This is rustls as `node:tls` drives it, without the streams in between, which cost more than the
 * encryption and the system call together. It is no stable interface of Deno.
 */
export class TlsEngine {
  readonly #wrap: Wrap;

  constructor(settings: ServerSettings, listener: EngineListener) {
    const wrap = this.#wrap = new WrapClass!(SERVER, 0);
    wrap.listener = listener;
    wrap.onread = onRead;
    wrap.onhandshakedone = onHandshakeDone;
    wrap.onerror = onError;
    wrap.setHandle(wrap);
    // Any client certificate will do: it is known by its fingerprint, not by who signed it.
    const failed = wrap.initServerTls({ ...settings, rejectUnauthorized: false }) ||
      wrap.attachJsStream() || wrap.start() || wrap.readStart();
    if (!failed) return;
    wrap.destroySsl();
    throw new Error(
      "Can't serve TLS with this certificate and key. The key must be RSA of 2048 to 8192 bits, " +
        "EC on P-256, P-384 or P-521, or Ed25519",
    );
  }

  /** In DER, once the connection is established. */
  get peerCertificate(): Uint8Array | undefined {
    return this.#wrap.getPeerCertificateChain()?.certificates[0];
  }

  /** Takes bytes from the peer, and gives the records that answer them, which are mostly none. */
  receive(records: Uint8Array): Uint8Array<ArrayBuffer> {
    this.#wrap.receive(records);
    return this.#wrap.drainEncOut();
  }

  /** Gives the records for at most `MAX_PLAINTEXT_BYTES`, or none if the engine has failed. */
  encrypt(plaintext: Uint8Array): Uint8Array<ArrayBuffer> {
    this.#wrap.writeBuffer(NO_REQUEST, plaintext);
    return this.#wrap.drainEncOut();
  }

  /** Frees the engine, which nothing else does, and gives the record that says goodbye. */
  close(): Uint8Array<ArrayBuffer> {
    this.#wrap.shutdown(NO_REQUEST);
    const goodbye = this.#wrap.drainEncOut();
    this.#wrap.destroySsl();
    return goodbye;
  }
}

/** Throws now, at a start or a reload, what would otherwise fail every handshake. */
export function checkSettings(settings: ServerSettings): void {
  new TlsEngine(settings, { onEstablished() {}, onPlaintext() {}, onEnd() {} }).close();
}

function onRead(this: Wrap, plaintext: ArrayBuffer | undefined): void {
  if (plaintext) this.listener.onPlaintext(new Uint8Array(plaintext));
  else this.listener.onEnd();
}

function onHandshakeDone(this: Wrap): void {
  this.listener.onEstablished();
}

function onError(this: Wrap, error: Error): void {
  this.listener.onEnd(error);
}

/** The class is not exported, so it is taken from a socket that never connects. */
function findWrapClass(): (new (kind: number, asyncId: number) => Wrap) | undefined {
  const socket = new TLSSocket(new Duplex({ read() {} }) as Socket, { isServer: true });
  const found = Reflect.get(socket, "_handle")?.constructor;
  socket.destroy();
  return found;
}
