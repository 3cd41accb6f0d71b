import type { ByteString } from "../../protocol/bytes.ts";
import { splitWords } from "../../protocol/lists.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { isOperator, shownHost, type User } from "../../state/user.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { replyInOneLine } from "../list_replies.ts";
import { findUserOrService } from "../services/directory.ts";

export const MAX_USERHOST_NICKS = 5;

export const ison = command({
  name: "ISON",
  params: { min: 1, max: Infinity },
  help: "ISON <nick> ...\nShow which of these nicks are online.",
  run(context, params) {
    const online = params.flatMap(splitWords).flatMap((nick) => find(context, nick));
    replyInOneLine(context, replies.isOn, online.map(({ nick }) => nick));
  },
});

export const userhost = command({
  name: "USERHOST",
  params: { min: 1, max: Infinity },
  penalty: 1,
  help:
    "USERHOST <nick> ...\nShow user@host for up to five nicks. * marks an IRC operator, - someone away.",
  run(context, params) {
    const nicks = params.slice(0, MAX_USERHOST_NICKS);
    const online = nicks.flatMap((nick) => find(context, nick));
    replyInOneLine(context, replies.userHost, online.map(describe));
  },
});

function find({ ircd, network }: Context, nick: ByteString): User | [] {
  return findUserOrService(ircd, network(), nick) ?? [];
}

function describe(user: User): string {
  const presence = user.away === undefined ? "+" : "-";
  return `${user.nick}${isOperator(user) ? "*" : ""}=${presence}${user.username}@${
    shownHost(user)
  }`;
}
