import type { ByteString } from "../../../protocol/bytes.ts";
import { sameName } from "../../../protocol/fold_case.ts";
import type { Identity } from "../../../sessions/login.ts";
import type { Mechanism } from "./mechanism.ts";

/** RFC 4616. No one may act as another. */
export async function* plain(
  check: (name: ByteString, password: ByteString) => Promise<Identity | undefined>,
): Mechanism {
  const [actingAs, name, password, ...rest] = (yield "").split("\0");
  if (!name || !password || rest.length > 0 || (actingAs && !sameName(actingAs, name))) return;
  return await check(name, password);
}
