import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { distinctNames, pack } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { refuseNick } from "../../rules/naming.ts";
import { findUser } from "../../state/network.ts";
import { shownMask } from "../../state/user.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { findUserOrService } from "../services/directory.ts";

export const monitor = command({
  name: "MONITOR",
  params: { min: 1, max: 2 },
  help: "MONITOR + <nick>[,...] | - <nick>[,...] | C | L | S\n" +
    "Hear when nicks come and go: add some, remove some, clear your list, list it, or show who\n" +
    "on it is online.",
  run(context, [action, list = ""]) {
    const { ircd: { delivery: { monitors } }, session, reply } = context;
    const verb = upperCase(action);
    const nicks = distinctNames(list);
    if (verb === "+" && nicks.length) return add(context, nicks);
    if (verb === "-" && nicks.length) return nicks.forEach((it) => monitors.remove(session, it));
    if (verb === "C") return monitors.clear(session);
    if (verb === "S") return report(context, monitors.listOf(session).values());
    if (verb !== "L") return reply(errors.needMoreParams("MONITOR"));
    packed(monitors.listOf(session).values()).map(replies.monitorList).forEach(reply);
    reply(replies.endOfMonitorList());
  },
});

function add(context: Context, nicks: ByteString[]): void {
  const { ircd: { delivery: { monitors } }, config, session, reply } = context;
  const added: ByteString[] = [];
  const surplus: ByteString[] = [];
  // What is no nick, such as a mask, can never be online.
  for (const nick of nicks.filter((nick) => !refuseNick(nick, config))) {
    const list = monitors.listOf(session);
    if (list.size >= LIMITS.monitoredNicks && !list.has(foldCase(nick))) {
      surplus.push(nick);
    } else {
      monitors.add(session, nick);
      added.push(nick);
    }
  }
  report(context, added);
  for (const user of added.flatMap((nick) => findUser(context.network(), nick) ?? [])) {
    for (const feature of context.ircd.features.active) feature.onMonitor?.(session, user);
  }
  for (const text of packed(surplus)) reply(errors.monitorListFull(LIMITS.monitoredNicks, text));
}

function report({ ircd, network, reply }: Context, nicks: Iterable<ByteString>): void {
  const online: ByteString[] = [];
  const offline: ByteString[] = [];
  for (const nick of nicks) {
    const user = findUserOrService(ircd, network(), nick);
    if (user) online.push(shownMask(user));
    else offline.push(nick);
  }
  packed(online).map(replies.monitorOnline).forEach(reply);
  packed(offline).map(replies.monitorOffline).forEach(reply);
}

function packed(items: Iterable<ByteString>): ByteString[] {
  return [...pack(items, LIMITS.replyList, ",")];
}
