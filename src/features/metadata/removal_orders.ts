// Only a user's own server changes their keys and stores them, so an IRC operator elsewhere asks it.

import type { FeatureHost } from "../../commands/feature.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { ChangeOf } from "../../state/change.ts";
import type { Event } from "../../state/event.ts";
import { findUser, isLocal } from "../../state/network.ts";
import { isOperator, type User } from "../../state/user.ts";
import { changeKeys } from "./own_keys.ts";

/** `ENCAP <nick> UNPROFILE <key>` */
const SUBCOMMAND = "UNPROFILE";

/** The event that asks a remote user's server to remove one of their keys. */
export function removalOrder(operator: User, { nick }: User, key: ByteString): Event {
  return {
    kind: "encap",
    by: operator.id,
    destination: nick,
    subcommand: SUBCOMMAND,
    params: [key],
  };
}

/** Removes a local user's key if this ENCAP line is an IRC operator's order to do so. */
export async function followRemovalOrder(
  host: FeatureHost,
  { by, destination, subcommand, params: [key = ""] }: ChangeOf<"encapsulated">,
): Promise<void> {
  if (upperCase(subcommand) !== SUBCOMMAND || by.kind === "server" || !isOperator(by)) return;
  const { live, log } = host;
  const owner = findUser(live.network(), destination);
  if (!owner || !isLocal(owner) || !owner.profileKeys.has(key)) return;
  const isRemoved = await changeKeys(host, owner.id, [[key, undefined]], (it) => live.commit(it));
  const what = toText(`the profile key "${key}" of ${owner.nick}`);
  if (isRemoved) log.info(`${toText(by.nick)} removed ${what}`);
  else log.warn(`${toText(by.nick)} could not remove ${what}`);
}
