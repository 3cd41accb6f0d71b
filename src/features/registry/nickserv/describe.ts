import { UNKNOWN_ACCOUNT } from "../../../commands/accounts/administer.ts";
import { describeSuspension, isSuspended } from "../../../commands/accounts/check_login.ts";
import type { Answer, ServiceContext } from "../../../commands/command.ts";
import { usePrivilege } from "../../../commands/privileges.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { matchesMask } from "../../../protocol/masks.ts";
import { formatTime } from "../../../protocol/stamp.ts";
import type { Account } from "../../../store/accounts.ts";
import { firstByName } from "../first_by_name.ts";

export const MAX_LISTED_ACCOUNTS = 100;

/** INFO. The address and the state are shown only to the account's own users and to operators. */
export async function info(context: ServiceContext, name?: ByteString): Promise<Answer> {
  const { ircd, session, user, tell } = context;
  const account = await ircd.accounts!.find(foldCase(name ?? session.login?.name ?? user.nick));
  if (!account) return UNKNOWN_ACCOUNT;
  tell(`Account: ${account.name}`);
  tell(`Registered: ${formatTime(account.created)}`);
  const isOwn = session.login?.id === account.id;
  if (!isOwn && !usePrivilege(context, "accounts", `NickServ INFO ${account.name}`)) return;
  tell(`E-mail: ${account.email ?? "none"}`);
  const state = stateOf(account, ircd.clock.now());
  if (state) tell(`State: ${state}`);
}

function stateOf(account: Account, now: number): ByteString | undefined {
  if (isSuspended(account, now)) return `suspended${describeSuspension(account.suspension!)}`;
  return account.verifyBy === undefined ? undefined : "unverified";
}

/** LIST: the first accounts by name that match a mask, and how many do. */
export async function list(context: ServiceContext, mask: ByteString): Promise<Answer> {
  const { ircd, tell } = context;
  const accounts = ircd.accounts!;
  const { first, count } = await firstByName(context, accounts.knownNames(), {
    limit: MAX_LISTED_ACCOUNTS,
    isWanted: (name) => matchesMask(mask, name),
    nameOf: (name) => name,
  });
  const ids = first.flatMap((name) => accounts.knownOwnerOf(name) ?? []);
  const found = await accounts.findAll(ids);
  for (const account of ids.flatMap((id) => found.get(id) ?? [])) {
    const state = stateOf(account, ircd.clock.now());
    tell(`${account.name} ${formatTime(account.created)}${state ? ` ${state}` : ""}`);
  }
  return `Accounts shown: ${found.size} of ${count}`;
}
