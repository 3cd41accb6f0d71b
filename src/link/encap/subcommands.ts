import { isMaskPart } from "../../protocol/masks.ts";
import {
  isProfileKey,
  isProfileValue,
  PROFILE_LIMITS,
  withProfileKey,
} from "../../protocol/profile_keys.ts";
import { isRank } from "../../protocol/ranks.ts";
import { VOUCHED_LOGIN } from "../../protocol/services_encap.ts";
import { findUser, isLocal } from "../../state/network.ts";
import { linkCommand, tableOf } from "../command.ts";
import { findShared } from "../lines/shared_channels.ts";
import { away, vouchedAccountId } from "../lines/users.ts";
import { ignore } from "../run_command.ts";

/** `<real host> tls|plain <address>`: how the source is connected. */
const userinfo = linkCommand({
  name: "USERINFO",
  from: "user",
  params: { min: 3, max: Infinity },
  run(context, [realHost, transport, address]) {
    const { source: { id }, commit } = context;
    if (!isMaskPart(realHost) || !/^[0-9a-f.:]{2,45}$/i.test(address)) {
      return ignore(context, "invalid host or address");
    }
    const fields = { realHost, address, secure: transport === "tls" };
    commit({ kind: "profile", by: id, user: id, fields });
  },
});

/** `<nick> <account>`: services vouch for the account that a user of another server shows. */
const login = linkCommand({
  name: VOUCHED_LOGIN,
  from: "server",
  params: { min: 2, max: Infinity },
  run(context, [nick, account]) {
    const { source, network, commit } = context;
    const user = findUser(network(), nick);
    const accountId = vouchedAccountId(context, account);
    if (!accountId || user?.account !== account || isLocal(user)) return;
    commit({ kind: "profile", by: source.id, user: user.id, fields: { accountId } });
  },
});

/** `<key> [<value>]`: sets one of the source's profile keys, or removes it. */
const profile = linkCommand({
  name: "PROFILE",
  from: "user",
  params: { min: 1, max: Infinity },
  run(context, [key, value]) {
    const { source: { id, profileKeys }, commit } = context;
    if (!isProfileKey(key) || !isProfileValue(value ?? "")) {
      return ignore(context, "invalid key or value");
    }
    const fields = { profileKeys: withProfileKey(profileKeys, key, value) };
    if (fields.profileKeys.size > PROFILE_LIMITS.keys) return ignore(context, "too many keys");
    commit({ kind: "profile", by: id, user: id, fields });
  },
});

/** `<channel or nick> <message id> <lowest rank that saw it, or *> <reason>` */
const redact = linkCommand({
  name: "REDACT",
  from: "user",
  params: { min: 4, max: Infinity },
  run(context, [target, msgid, rank, reason]) {
    const { host, source, network, commit } = context;
    const recipient = findUser(network(), target);
    if (!recipient && !findShared(context, target)) return;
    // The reason is a text from the sender, which the recipient may not be taking.
    const isShown = reason !== "" &&
      !(recipient && host.refuseContact({ sender: source, recipient, command: "REDACT" }));
    const least = isRank(rank) ? rank : undefined;
    const redaction = { target, msgid, least, reason: isShown ? reason : undefined };
    commit({ kind: "redact", by: source.id, redaction, user: recipient?.id });
  },
});

/**
 * What denircd servers tell each other beyond IRC+. To send one, commit an "encap" event. The line
 * has been passed on by the time that its row runs.
 */
export const SUBCOMMANDS = tableOf([away, login, profile, redact, userinfo]);
