import { foldCase } from "../../protocol/fold_case.ts";
import type { User } from "../../state/user.ts";
import { guestParty, type Party } from "../../store/conversation.ts";

/** An account that nobody trusted vouches for counts as none. */
export function partyOf({ accountId, account, nick }: User): Party {
  if (accountId === undefined) return guestParty(foldCase(nick), nick);
  return { id: accountId, name: account ?? nick };
}
