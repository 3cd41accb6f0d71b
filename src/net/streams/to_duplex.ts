import { Buffer } from "node:buffer";
import { Duplex } from "node:stream";
import { closeQuietly, type Stream, writeAll } from "../stream.ts";

/** An idle connection holds one buffer of this size. */
const READ_SIZE = 2048;
/** While reads fill their buffer, as during an upload, the next gets one of a TLS record's size. */
const BULK_READ_SIZE = 16 * 1024;

/** A stream in the shape that `node:tls`, `node:http` and `ws` expect of a socket. */
export function toDuplex(stream: Stream): Duplex {
  let buffer = new Uint8Array(READ_SIZE);
  return new Duplex({
    highWaterMark: READ_SIZE,
    read() {
      stream.read(buffer).then(
        (length) => {
          const chunk = length ? Buffer.from(buffer.subarray(0, length)) : null;
          const size = length === buffer.length ? BULK_READ_SIZE : READ_SIZE;
          if (size !== buffer.length) buffer = new Uint8Array(size);
          this.push(chunk);
        },
        (error) => this.destroy(error),
      );
    },
    writev(writes, done) {
      const chunks: Buffer[] = writes.map(({ chunk }) => chunk);
      const bytes = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
      writeAll(stream, bytes).then(() => done(), done);
    },
    destroy(error, done) {
      closeQuietly(stream);
      done(error);
    },
  });
}
