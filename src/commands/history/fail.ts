import type { ByteString } from "../../protocol/bytes.ts";
import { standardReply } from "../../protocol/standard_reply.ts";
import { StoreError } from "../../store/store_error.ts";
import type { Context } from "../context.ts";

export const STORE_IS_DOWN = "The database is unavailable, try again later";

/** `rest` is any context, then the description. */
export type Fail = (code: ByteString, ...rest: ByteString[]) => void;

export function failing({ config, send }: Context, command: ByteString): Fail {
  return (code, ...rest) => send(standardReply(config.global.name, "FAIL", command, code, ...rest));
}

/** For `catch`: handles a failure of the store, and passes on any other error. */
export function whenStoreFails<T>(handle: () => T): (error: unknown) => T {
  return (error) => {
    if (!(error instanceof StoreError)) throw error;
    return handle();
  };
}
