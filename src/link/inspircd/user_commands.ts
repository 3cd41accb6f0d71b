// What services say of users. Where a command of IRC+ means the same, its row checks and commits it.

import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { isMaskPart } from "../../protocol/masks.ts";
import { parseUserModes } from "../../protocol/mode_changes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { isValidNick } from "../../protocol/names.ts";
import { FORCED_JOIN, FORCED_PART } from "../../protocol/services_encap.ts";
import { refuseNick } from "../../rules/naming.ts";
import { findUser } from "../../state/network.ts";
import { shownHost, type User } from "../../state/user.ts";
import { collisionKill } from "../contested_nicks.ts";
import { nick } from "../lines/introductions.ts";
import { isSharedName } from "../lines/shared_channels.ts";
import { away, defaultCloak, metadata, quit, svsnick } from "../lines/users.ts";
import { LinkError } from "../link_error.ts";
import { ignore, runCommand } from "../run_command.ts";
import { UID } from "./ids.ts";
import { declaredUserModes, isDeclaredUserMode } from "./modes.ts";
import { type ServicesCommand, servicesCommand, type ServicesContext } from "./services_link.ts";

/** `<id> <time> <nick> <host> <shown host> <user name> <address> <time> +<modes> <real name>` */
const uid: ServicesCommand = {
  minParams: 10,
  run(context, params) {
    const { link, ids, network } = context;
    const [id = "", , name = "", , host = "", username = "", , , modes = ""] = params;
    const sid = ids.sidOf(link.server);
    if (!UID.test(id) || !id.startsWith(sid) || ids.find(network(), id)) {
      throw new LinkError(`Invalid user id "${id}"`);
    }
    freeNick(context, name);
    const fields = [name, "1", username, host, sid, declaredUserModes(modes), params.at(-1)!];
    runCommand({ ...context, source: link.server }, nick, fields);
    ids.nameUser(findUser(network(), name)!.id, id);
  },
};

const rename = servicesCommand(1, (context, [name]) => {
  if (context.source.kind !== "user") return ignore(context, "not allowed to its source");
  if (findUser(context.network(), name)?.id !== context.source.id) freeNick(context, name);
  runCommand(context, nick, [name]);
});

/** Kills whoever has the nick that a service takes. */
function freeNick({ host, heldNicks, network }: ServicesContext, name: ByteString): void {
  heldNicks.release(name);
  const user = findUser(network(), name)?.id;
  if (user) host.live.commit(collisionKill(user));
}

/** A command whose first parameter is a user, and whose second is a value. */
function aboutUser(
  run: (context: ServicesContext, user: User, value: ByteString) => void,
): ServicesCommand {
  return servicesCommand(2, (context, [target, value]) => {
    const user = context.ids.findUser(context.network(), target);
    if (user) run(context, user, value);
    else ignore(context, "no such user");
  });
}

function setMode(context: ServicesContext, user: User, mode: string, add: boolean): void {
  const changes = [{ add, mode }];
  context.commit({ kind: "userModes", by: context.source.id, user: user.id, changes });
}

/** Changes a user's modes, as MODE and SVSMODE do. */
export const userMode = aboutUser((context, user, letters) => {
  const all = parseUserModes([letters]);
  const changes = all.filter(({ mode }) => isDeclaredUserMode(mode));
  context.commit({ kind: "userModes", by: context.source.id, user: user.id, changes });
  const cloaking = all.findLast(({ mode }) => mode === USER_MODE.cloaked);
  if (cloaking) setCloaking(context, user, cloaking.add);
});

/** Mode `x` from services puts the ordinary cloak in place of a vhost. They are told what it shows. */
function setCloaking(context: ServicesContext, user: User, add: boolean): void {
  const { link, ids, network } = context;
  if (add) runCommand(context, metadata, [user.nick, "cloakhost", defaultCloak(context, user)]);
  setMode(context, user, USER_MODE.cloaked, add);
  const host = shownHost(network().users.get(user.id)!);
  link.send({ source: ids.of(network(), user), command: "FHOST", params: [host] });
}

/** Logs a user in, or with an empty name out. It may be a client that is in a SASL exchange. */
export function setAccount(context: ServicesContext, target: ByteString, name: ByteString): void {
  if (name !== "" && !isMaskPart(name)) return ignore(context, "invalid account");
  const exchange = context.exchanges.find(target);
  if (exchange && name !== "") exchange.account = name;
  const user = context.ids.findUser(context.network(), target);
  if (!user) return;
  runCommand(context, metadata, [user.nick, "accountname", name]);
  setMode(context, user, USER_MODE.registered, name !== "");
}

/** A vhost is a cloak with mode `x`. Services take it away by naming the user's own host. */
const chghost = servicesCommand(2, (context, [target, host]) => {
  if (!isMaskPart(host)) return ignore(context, "invalid host");
  const exchange = context.exchanges.find(target);
  if (exchange) exchange.vhost = host;
  const user = context.ids.findUser(context.network(), target);
  if (!user) return;
  if (host === user.host) setMode(context, user, USER_MODE.cloaked, false);
  runCommand(context, metadata, [user.nick, "cloakhost", host === user.host ? "" : host]);
  if (host !== user.host) setMode(context, user, USER_MODE.cloaked, true);
});

/** A command that sets a key of IRC+'s METADATA for the user whom it names. */
const changeOf = (key: ByteString): ServicesCommand =>
  aboutUser((context, user, value) => runCommand(context, metadata, [user.nick, key, value]));

/** For a client that is still connecting it has no effect: Anope repeats it once there is a user. */
const chgident = servicesCommand(2, (context, params) => {
  const isConnecting = context.exchanges.find(params[0]) &&
    !context.ids.findUser(context.network(), params[0]);
  if (!isConnecting) changeOf("user").run(context, params);
});

/** As `changeOf`, for a service itself. */
const ownChangeOf = (key: ByteString): ServicesCommand =>
  servicesCommand(1, (context, [value]) => {
    if (context.source.kind === "user") {
      runCommand(context, metadata, [context.source.nick, key, value]);
    }
  });

/** A nick that is too long is cut. Atheme can't be told the limit, and its `Guest12345` exceeds 9. */
const forcedNick = aboutUser((context, { id, nick }, given) => {
  const { host, link, heldNicks, network } = context;
  const name = given.slice(0, host.config.limits.maxNickLength);
  const rename = (): void => {
    const user = network().users.get(id);
    if (user) runCommand({ ...context, source: link.server }, svsnick, [user.nick, name]);
  };
  if (!isValidNick(name)) ignore(context, "invalid nick");
  else if (sameName(name, nick)) rename();
  else heldNicks.handOver(name, rename);
});

/** `<nick> [<seconds> <reason>]`: holds a nick, or without a time releases it. */
const svshold = servicesCommand(1, (context, [name, duration, reason = ""]) => {
  const { host, heldNicks } = context;
  if (duration === undefined) return heldNicks.release(name);
  if (refuseNick(name, host.config) || !/^[1-9]\d{0,9}$/.test(duration)) {
    return ignore(context, "invalid nick or duration");
  }
  heldNicks.hold(name, Number(duration) * 1000, reason);
});

/** `<user> <channel> [<reason>]`, which the user's own server carries out. */
const membershipOrder = (subcommand: ByteString): ServicesCommand =>
  servicesCommand(2, (context, [target, ...rest]) => {
    const { link, ids, network, commit } = context;
    const destination = ids.findUser(network(), target)?.nick;
    if (!destination || !isSharedName(rest[0])) return ignore(context, "no such user or channel");
    commit({
      kind: "encap",
      by: link.server.id,
      destination,
      subcommand,
      params: rest.slice(0, 2),
    });
  });

/** The commands about users, by name. */
export const USER_COMMANDS: Record<ByteString, ServicesCommand> = {
  AWAY: servicesCommand(0, (context, params) => runCommand(context, away, params.slice(-1))),
  CHGHOST: chghost,
  CHGIDENT: chgident,
  CHGNAME: changeOf("info"),
  FHOST: ownChangeOf("host"),
  FIDENT: ownChangeOf("user"),
  FNAME: ownChangeOf("info"),
  KILL: aboutUser(({ source, commit }, user, reason) => {
    commit({ kind: "quit", user: user.id, reason, killer: source.id });
  }),
  NICK: rename,
  OPERTYPE: servicesCommand(0, (context) => {
    if (context.source.kind === "user") setMode(context, context.source, USER_MODE.operator, true);
  }),
  QUIT: servicesCommand(0, (context, params) => runCommand(context, quit, params.slice(0, 1))),
  SVSHOLD: svshold,
  SVSJOIN: membershipOrder(FORCED_JOIN),
  SVSMODE: userMode,
  SVSNICK: forcedNick,
  SVSPART: membershipOrder(FORCED_PART),
  UID: uid,
};
