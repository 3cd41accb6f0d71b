import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import { FORCED_JOIN, FORCED_PART } from "../../protocol/services_encap.ts";
import { isServicesServer } from "../../rules/naming.ts";
import type { ChangeOf } from "../../state/change.ts";
import { findUser } from "../../state/network.ts";
import { joinChannel } from "../channels/join.ts";
import type { Ircd } from "../ircd.ts";
import { localContext } from "../local_context.ts";

/**
 * Makes a local user join or leave a channel at the word of the configured services. The JOIN is
 * judged as the user's own, so it passes no ban, key or limit that theirs wouldn't.
 */
export function followForcedMembership(ircd: Ircd, change: ChangeOf<"encapsulated">): void {
  const { by, destination, subcommand, params: [name, reason = ""] } = change;
  const order = upperCase(subcommand);
  if ((order !== FORCED_JOIN && order !== FORCED_PART) || !name) return;
  if (by.kind !== "server" || !isServicesServer(by.name, ircd.config)) return;
  const id = findUser(ircd.live.network(), destination)?.id;
  if (id === undefined || !ircd.sessions.byUser.has(id)) return;
  const obey = async (): Promise<void> => {
    if (order === FORCED_PART) {
      return ircd.live.commit({ kind: "part", user: id, channel: foldCase(name), reason });
    }
    const [session] = ircd.sessions.of(id);
    const context = session && localContext(ircd, session);
    if (context?.user) await joinChannel({ ...context, user: context.user }, name, "");
  };
  // A JOIN reads the network between its commits, so it starts after this one.
  queueMicrotask(() => obey().catch((error) => ircd.reportFault(error)));
}
