import type { ByteString } from "../../../protocol/bytes.ts";
import type { Identity } from "../../../sessions/login.ts";

/** One exchange: it yields each challenge, is given the response, and returns who logged in. */
export type Mechanism = AsyncGenerator<ByteString, Identity | undefined, ByteString>;

/** An exchange that is under way, and the Base64 of the response so far. */
export interface Exchange {
  readonly mechanism: Mechanism;
  received: ByteString;
}
