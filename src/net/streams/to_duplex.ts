import { Buffer } from "node:buffer";
import { Duplex } from "node:stream";
import { closeQuietly, type Stream, writeAll } from "../stream.ts";

/** An idle connection holds one buffer of this size. */
const READ_SIZE = 2048;

/** A stream in the shape that `node:tls`, `node:http` and `ws` expect of a socket. */
export function toDuplex(stream: Stream): Duplex {
  const buffer = new Uint8Array(READ_SIZE);
  return new Duplex({
    highWaterMark: READ_SIZE,
    read() {
      stream.read(buffer).then(
        (length) => this.push(length ? Buffer.from(buffer.subarray(0, length)) : null),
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
