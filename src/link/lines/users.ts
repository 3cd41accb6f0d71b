import { type ByteString, toText } from "../../protocol/bytes.ts";
import { isMaskPart } from "../../protocol/masks.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { isValidNick } from "../../protocol/names.ts";
import { cloakForModeX } from "../../rules/cloaks.ts";
import { isServicesServer } from "../../rules/naming.ts";
import { findUser, isLocal, nameOf, serverOf } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { servicesPartyId } from "../../store/conversation.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { ownName, targetName } from "../converge/user_ids.ts";
import { METADATA_KEYS } from "../metadata_keys.ts";
import { ignore } from "../run_command.ts";
import { findSubject, findVictim } from "./collisions.ts";

export const quit = linkCommand({
  name: "QUIT",
  from: "user",
  params: { min: 0, max: 1 },
  run({ host, source, commit }, [reason = ""]) {
    commit({
      kind: "quit",
      user: source.id,
      reason: host.config.options.morePrivacy ? "" : reason,
    });
  },
});

/**
 * KILL, which is obeyed whoever sent it. The user is gone on the peer's side already, so a refusal
 * would leave a ghost here.
 */
export const kill = linkCommand({
  name: "KILL",
  from: "anyone",
  params: { min: 1, max: 2 },
  run(context, [nick, reason = ""]) {
    const { host, source, commit } = context;
    const victim = findVictim(context, nick);
    if (!victim) return;
    commit({ kind: "quit", user: victim.id, reason, killer: source.id });
    host.log.notice(
      toText(`Got KILL command from "${nameOf(source)}" for "${victim.nick}": "${reason}".`),
    );
  },
});

/** AWAY, as RFC 1459 has it. Later servers send mode `a`. */
export const away = linkCommand({
  name: "AWAY",
  from: "user",
  params: { min: 0, max: 1 },
  run({ source, commit }, [text]) {
    commit({ kind: "away", user: source.id, text: text || undefined });
  },
});

export const metadata = linkCommand({
  name: "METADATA",
  from: "anyone",
  params: { min: 3, max: 3 },
  run(context, [nick, key, given]) {
    const { peers, link, source, commit } = context;
    const user = findSubject(context, nick);
    if (!user) return ignore(context, "no such nick");
    const known = METADATA_KEYS.get(key);
    if (!known) {
      for (const other of peers.byServer.values()) {
        if (other === link || !other.dialect.metadata) continue;
        const params = [targetName(user, other), key, given];
        other.send({ source: ownName(source, other.dialect), command: "METADATA", params });
      }
      return;
    }
    const { field, holds } = known;
    let value: ByteString | undefined = given;
    if (holds === "optional word" && given === "") {
      // Without a cloak, mode `x` would show the host.
      const cloaked = field === "cloak" && user.modes.includes(USER_MODE.cloaked);
      value = cloaked ? defaultCloak(context, user) : undefined;
    } else if (holds !== "text" && !isMaskPart(given)) {
      return ignore(context, `invalid ${key}`);
    }
    const accountId = field === "account" && value && vouchedAccountId(context, value);
    const fields = { [field]: value, ...accountId && { accountId } };
    commit({ kind: "profile", by: source.id, user: user.id, fields });
  },
});

/** SVSNICK. The user's own server makes the change, and announces it as any other NICK. */
export const svsnick = linkCommand({
  name: "SVSNICK",
  from: "anyone",
  params: { min: 2, max: 3 },
  run(context, [old, nick]) {
    const { host, source, network, commit } = context;
    const user = findUser(network(), old);
    if (!user) return ignore(context, "no such nick");
    if (!isLocal(user)) {
      const message = { command: "SVSNICK", params: [user.nick, nick], bare: true };
      return commit({ kind: "relay", by: source.id, toward: user.server, message });
    }
    const free = (findUser(network(), nick) ?? user).id === user.id;
    if (!free || !isValidNick(nick) || nick.length > host.config.limits.maxNickLength) {
      return ignore(context, `the nick "${nick}" can't be used`);
    }
    host.live.commit({ kind: "nick", user: user.id, nick });
  },
});

/** What mode `x` shows of a user for whom nobody has named a cloak. */
export function defaultCloak({ host, network }: LinkContext, user: User): ByteString {
  return isLocal(user) ? cloakForModeX(user, host.config) : serverOf(network(), user).name;
}

/**
 * The id of an account that the configured services announce: the source's server, or the link,
 * has a [Server] block with a ServiceMask. From anyone else the name is only shown.
 */
export function vouchedAccountId(
  { host, link, source, network }: LinkContext,
  account: ByteString,
): ByteString | undefined {
  const announcers = [serverOf(network(), source).name, link.server.name];
  const trusted = announcers.some((name) => isServicesServer(name, host.config));
  return trusted ? servicesPartyId(account) : undefined;
}
