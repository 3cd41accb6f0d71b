import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { findUser, type Network } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { createUser, type User, type UserId } from "../../state/user.ts";
import type { Service } from "../command.ts";
import type { Feature, ServiceDirectory, ServiceTable } from "../feature.ts";
import type { Ircd } from "../ircd.ts";

/** Gathers the services of some features, each with its commands. */
export function serviceDirectory(features: readonly Feature[]): ServiceDirectory {
  const rows = features.flatMap((feature) => feature.serviceCommands ?? [])
    .sort((one, other) => one.name < other.name ? -1 : 1);
  const tables = features.flatMap((feature) => feature.services ?? [])
    .map((service) => ({ ...service, commands: rows.filter((it) => it.service === service.nick) }));
  return new Map(tables.map((table) => [foldCase(table.nick), table]));
}

/**
 * The service that a message's target names. A rank's prefix, and whatever follows the nick, as in
 * `NickServ@services`, are ignored: clients are set up for other networks, and a password must
 * reach no one else.
 */
export function findServiceTarget(
  services: ServiceDirectory,
  target: ByteString,
): ServiceTable | undefined {
  if (services.size === 0) return undefined;
  const [, nick = ""] = /^[~&@%+]*([^!@%]*)/.exec(target)!;
  return services.get(foldCase(nick));
}

/** The id of the records that stand for services. No user or server has it. */
const NO_ID = -1 as UserId;

/** A service in the form of a user, for the replies that describe users. Never commit it. */
export function serviceAsUser({ global }: Config, { nick, purpose }: Service): User {
  const names = { nick, username: nick, host: global.name, realname: purpose };
  return createUser({ id: NO_ID, server: THIS_SERVER, service: true, ...names });
}

/** Whoever answers to a nick: a built-in service, or else a user. */
export function findUserOrService(
  { config, features }: Pick<Ircd, "config" | "features">,
  network: Network,
  nick: ByteString,
): User | undefined {
  const service = features.services.get(foldCase(nick));
  return service ? serviceAsUser(config, service) : findUser(network, nick);
}
