import { Buffer } from "node:buffer";
import { constants, createDeflate, createInflate } from "node:zlib";
import { type Stream, writeAll } from "./stream.ts";
import { Inbox } from "./streams/inbox.ts";

const READ_SIZE = 16 * 1024;

/**
 * One zlib stream in each direction, flushed at each write, as on a link with the `Z` flag.
 * `alreadyRead` is what followed the last plain line. Input is inflated only as fast as it is
 * read, so a decompression bomb takes no memory.
 */
export function compress(stream: Stream, alreadyRead: Uint8Array): Stream {
  const reader = inflating(stream, alreadyRead);
  const writer = deflating(stream);
  return {
    read: reader.read,
    write: writer.write,
    close() {
      reader.close();
      writer.close();
      stream.close();
    },
  };
}

function inflating(stream: Stream, alreadyRead: Uint8Array): Omit<Stream, "write"> {
  const inflate = createInflate();
  const input = new Uint8Array(READ_SIZE);
  let wanted = false;
  let busy = false;

  const inbox = new Inbox({
    pause() {
      wanted = false;
      inflate.pause();
    },
    resume() {
      wanted = true;
      inflate.resume();
      refill();
    },
  });

  function feed(bytes: Uint8Array): void {
    busy = true;
    inflate.write(bytes, () => {
      busy = false;
      refill();
    });
  }

  /** Reads on only when all earlier input is out, so that the end of the stream overtakes nothing. */
  function refill(): void {
    if (!wanted || busy || inflate.readableLength > 0 || !inflate.writable) return;
    busy = true;
    stream.read(input).then(
      (length) => length ? feed(input.subarray(0, length)) : inbox.end(),
      (error) => inbox.end(error),
    );
  }

  inflate.on("data", (chunk: Uint8Array) => {
    wanted = false;
    inbox.push(chunk);
  });
  inflate.on("end", () => inbox.end());
  inflate.on("error", (error) => inbox.end(new Error(`Bad compressed data: ${error.message}`)));
  if (alreadyRead.length > 0) feed(Buffer.from(alreadyRead));

  return {
    read: (buffer) => inbox.read(buffer),
    close() {
      inbox.end();
      inflate.destroy();
    },
  };
}

function deflating(stream: Stream): Omit<Stream, "read"> {
  const deflate = createDeflate({ flush: constants.Z_SYNC_FLUSH });
  const output: Uint8Array[] = [];
  let failWrite: ((error: Error) => void) | undefined;
  deflate.on("data", (chunk: Uint8Array) => output.push(chunk));
  deflate.on("error", (error) => failWrite?.(error));

  return {
    async write(bytes) {
      await new Promise<void>((resolve, reject) => {
        failWrite = reject;
        deflate.write(bytes, (error) => error ? reject(error) : resolve());
      });
      // Hands whatever is still buffered to the listener above.
      while (deflate.read() !== null);
      await writeAll(stream, Buffer.concat(output.splice(0)));
      return bytes.length;
    },
    close() {
      failWrite?.(new Error("Connection closed"));
      deflate.destroy();
    },
  };
}
