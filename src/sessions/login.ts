import type { ByteString } from "../protocol/bytes.ts";
import type { Profile } from "../state/user.ts";
import type { Account } from "../store/accounts.ts";
import { pamPartyId } from "../store/conversation.ts";

/** Who a client has proved to be: a built-in account as it was then, or a name that PAM accepted. */
export type Identity = Account | { readonly name: ByteString; readonly id?: undefined };

/** What the network and the history know of an identity, or of none. */
export function accountFields(as: Identity | undefined): Pick<Profile, "account" | "accountId"> {
  return { account: as?.name, accountId: as && (as.id ?? pamPartyId(as.name)) };
}
