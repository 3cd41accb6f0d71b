import type { ByteString } from "../../../protocol/bytes.ts";
import { sameName } from "../../../protocol/fold_case.ts";
import type { Accounts } from "../../../store/accounts.ts";
import type { Mechanism } from "./mechanism.ts";

/** RFC 4422, appendix A: the account that holds the fingerprint of the client's certificate. */
export async function* external(
  accounts: Accounts,
  fingerprint: ByteString | undefined,
): Mechanism {
  const actingAs = yield "";
  const account = fingerprint ? await accounts.findByFingerprint(fingerprint) : undefined;
  return account && (!actingAs || sameName(actingAs, account.name)) ? account : undefined;
}
