import type { ByteString } from "./bytes.ts";

/** The parameters of the lines with which a server introduces itself. */
export interface ServerGreeting {
  readonly pass: readonly ByteString[];
  readonly capab: readonly ByteString[] | undefined;
  readonly server: readonly ByteString[];
}
