import { Buffer } from "node:buffer";

/** Most lines fit. */
const BUFFER_BYTES = 256;
/** The most that one client can keep alive after its neighbours have left. */
const SLAB_BYTES = 16 * BUFFER_BYTES;

let slab = Buffer.alloc(0);

/** A read buffer for every idle client. Memory of its own would cost twice as much. */
export function smallBuffer(): Buffer {
  if (slab.length === 0) slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
  const buffer = slab.subarray(0, BUFFER_BYTES);
  slab = slab.subarray(BUFFER_BYTES);
  return buffer;
}
