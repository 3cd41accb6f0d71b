import { accountsOf } from "../../commands/accounts/offered.ts";
import type { Context } from "../../commands/context.ts";
import { paceTargets } from "../../commands/pace.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { distinctNames } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as numerics from "../../protocol/numerics/moderation.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { findUser } from "../../state/network.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import { type Accepted, type AcceptLists, entryFor, keysOf } from "./accept_lists.ts";

const NOT_STORED = new Failure("TEMPORARILY_UNAVAILABLE", "The change could not be stored");

/** ACCEPT. As in Solanum, a change that succeeds gets no answer. */
export async function accept(
  lists: AcceptLists,
  context: Context,
  names: ByteString,
): Promise<void> {
  const { session, user, reply } = context;
  if (names === "*") {
    for (const { name } of lists.entries(user)) reply(numerics.acceptListEntry(name));
    return reply(numerics.endOfAcceptList());
  }
  const words = distinctNames(names).filter((word) => word !== "-");
  if (words.length === 0) return reply(errors.needMoreParams("ACCEPT"));
  paceTargets(context, words.length);
  for (const word of words) {
    if (session.closed) return;
    const change = word[0] === "-"
      ? remove(lists, context, word.slice(1))
      : add(lists, context, word);
    const refusal = await change.catch(whenStoreFails(() => fail(context, "ACCEPT", NOT_STORED)));
    if (refusal) reply(refusal);
  }
}

/** Whom a name stands for: the user who has the nick, or else the account that is called so. */
export function findParty({ ircd, network }: Context, name: ByteString): Accepted | undefined {
  const user = findUser(network(), name);
  if (user) return entryFor(user);
  const key = accountsOf(ircd)?.knownOwnerOf(foldCase(name));
  return key === undefined ? undefined : { key, name };
}

async function add(
  lists: AcceptLists,
  context: Context,
  name: ByteString,
): Promise<Numeric | void> {
  const entry = findParty(context, name);
  if (!entry) return errors.noSuchNick(name);
  if (lists.has(context.user, [entry.key])) return numerics.alreadyAccepted(name);
  if (lists.isFull(context.user)) return numerics.acceptListFull();
  await lists.add(context.user, entry);
}

/** Takes the name as the list shows it, or the nick that the user has now. */
async function remove(
  lists: AcceptLists,
  { network, user }: Context,
  name: ByteString,
): Promise<Numeric | void> {
  const holder = findUser(network(), name);
  const keys = holder ? keysOf(holder) : [];
  const found = lists.entries(user).filter((it) =>
    sameName(it.name, name) || keys.includes(it.key)
  );
  if (found.length === 0) return numerics.notAccepted(name);
  for (const { key } of found) await lists.remove(user, key);
}
