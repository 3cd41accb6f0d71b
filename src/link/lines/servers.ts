import { toText } from "../../protocol/bytes.ts";
import { isWord } from "../../protocol/format_message.ts";
import { completeMask } from "../../protocol/masks.ts";
import { isValidServerName } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { findServer } from "../../state/network.ts";
import { type ServerId, THIS_SERVER } from "../../state/server.ts";
import { isVersion } from "../../state/version.ts";
import { linkCommand } from "../command.ts";
import { TAG } from "../line_tags.ts";
import { LinkError } from "../link_error.ts";
import { ignore } from "../run_command.ts";
import { reply } from "./replies.ts";

/** `<name> <hops> [<token>] <info>`; RFC 1459 has no tokens. */
export const server = linkCommand({
  name: "SERVER",
  from: "server",
  params: { min: 3, max: 4 },
  run({ host, peers, link, source, tags, network, commit }, params) {
    const [name, , token] = params;
    if (!isValidServerName(name)) throw new LinkError(`Invalid server name "${name}"`);
    peers.refuseKnown(name);
    const id = host.live.newId<ServerId>();
    if (params.length === 4) {
      const holder = link.tokens.get(token);
      if (holder && network().servers.has(holder)) throw new LinkError(`Token ${token} is in use`);
      link.tokens.set(token, id);
    }
    const converges = link.dialect.converge && tags?.has(TAG.converges) === true;
    commit({ kind: "addServer", id, uplink: source.id, name, info: params.at(-1)!, converges });
    host.log.notice(toText(`Server "${name}" registered (connected to ${source.name})`));
  },
});

/** SQUIT. For a server behind the link it reports a split. For any other it asks for one. */
export const squit = linkCommand({
  name: "SQUIT",
  from: "anyone",
  params: { min: 1, max: 2 },
  run(context, [name, reason = name]) {
    const { host, peers, link, source, message, network, commit } = context;
    const target = findServer(network(), name);
    if (!target) return ignore(context, "no such server");
    if (target.id === THIS_SERVER || target.id === link.server.id) return peers.drop(link, reason);
    if (target.route === link.server.id) {
      commit({ kind: "split", server: target.id, reason });
      for (const [token, id] of link.tokens) {
        if (!network().servers.has(id)) link.tokens.delete(token);
      }
      return host.log.notice(toText(`Server "${target.name}" unregistered: ${reason}`));
    }
    if (source.kind === "user") return void host.answer(source, { ...message, command: "SQUIT" });
    const direct = peers.byServer.get(target.id);
    if (direct) peers.drop(direct, reason);
    else commit({ kind: "relay", by: source.id, toward: target.id, message });
  },
});

/** ERROR is only logged. A peer that wants to end the link closes it. */
export const error = linkCommand({
  name: "ERROR",
  from: "anyone",
  params: { min: 0, max: Infinity },
  run({ host, link }, [text = ""]) {
    host.log.info(toText(`Got ERROR from "${link.server.name}": ${text}`));
  },
});

export const gline = linkCommand({
  name: "GLINE",
  from: "authority",
  params: { min: 1, max: 3 },
  run(context, [given, duration, reason = ""]) {
    const { host, link, source, tags, commit } = context;
    // As in ngIRCd, this holds for a G-line from a server too, because a burst doesn't say which
    // operator set it.
    if (!host.config.options.allowRemoteOper) {
      reply(context, errors.noRemoteGlines());
      return ignore(context, "AllowRemoteOper is off");
    }
    if (!isWord(given)) return ignore(context, "invalid mask");
    const mask = completeMask(given);
    if (duration === undefined) return commit({ kind: "unban", by: source.id, scope: "G", mask });
    if (!/^\d{1,10}$/.test(duration)) return ignore(context, "invalid duration");
    const expires = Number(duration) === 0 ? undefined : host.clock.now() + Number(duration) * 1000;
    const version = link.dialect.converge ? tags?.get(TAG.version) : undefined;
    if (version !== undefined && !isVersion(version)) return ignore(context, "invalid version");
    if (version) host.live.observe(version);
    commit({ kind: "ban", by: source.id, ban: { scope: "G", mask, reason, expires, version } });
  },
});
