// What services say of users. Where a command of IRC+ means the same, its row checks and commits it.

import type { ByteString } from "../../protocol/bytes.ts";
import { isMaskPart } from "../../protocol/masks.ts";
import { parseUserModes } from "../../protocol/mode_changes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { findUser } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import { COLLISION } from "../contested_nicks.ts";
import { nick } from "../lines/introductions.ts";
import { away, metadata, quit, svsnick } from "../lines/users.ts";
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
function freeNick({ host, network }: ServicesContext, name: ByteString): void {
  const user = findUser(network(), name)?.id;
  if (user) host.live.commit({ kind: "quit", user, reason: COLLISION, killer: THIS_SERVER });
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
export const userMode = aboutUser(({ source, commit }, user, letters) => {
  const changes = parseUserModes([letters]).filter(({ mode }) => isDeclaredUserMode(mode));
  commit({ kind: "userModes", by: source.id, user: user.id, changes });
});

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

/** The same for a service itself. */
const ownChangeOf = (key: ByteString): ServicesCommand =>
  servicesCommand(1, (context, [value]) => {
    if (context.source.kind === "user") {
      runCommand(context, metadata, [context.source.nick, key, value]);
    }
  });

/** The commands about users, by name. */
export const USER_COMMANDS: Record<ByteString, ServicesCommand> = {
  AWAY: servicesCommand(0, (context, params) => runCommand(context, away, params.slice(-1))),
  CHGHOST: chghost,
  CHGIDENT: changeOf("user"),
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
  SVSMODE: userMode,
  SVSNICK: aboutUser((context, user, name) => runCommand(context, svsnick, [user.nick, name])),
  UID: uid,
};
