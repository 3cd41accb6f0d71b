import type { FeatureHost } from "../../commands/feature.ts";
import { routesOf } from "../../link/routes.ts";
import { toText } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Change } from "../../state/change.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Store } from "../../store/store.ts";

/** `ENCAP <server> STORE <identity>` names the sender's store. A file's identity is `*`. */
const SUBCOMMAND = "STORE";

/**
 * Tells each server that appears which store this one uses, and warns of a server that names
 * another. A peer can name any store, so the same name earns it no trust.
 */
export function compareStores(
  { live, log }: Pick<FeatureHost, "live" | "log">,
  { identity }: Store,
  change: Change,
): void {
  if (change.kind === "serverAdded") {
    const line = {
      destination: change.server.name,
      subcommand: SUBCOMMAND,
      params: [identity ?? "*"],
    };
    // A new link takes lines only once its server has been added.
    queueMicrotask(() => live.commit({ kind: "encap", by: THIS_SERVER, ...line }));
  }
  if (change.kind !== "encapsulated" || upperCase(change.subcommand) !== SUBCOMMAND) return;
  const { by, destination, params: [theirs] } = change;
  if (by.kind !== "server" || by.id === THIS_SERVER || theirs === undefined) return;
  if (theirs === identity || !routesOf(live.network(), destination).has(THIS_SERVER)) return;
  log.warn(
    `Server "${toText(by.name)}" uses another database, so its accounts and history are ` +
      "not the ones here. To share them, give both one PostgreSQL database.",
  );
}
