import type { ByteString } from "../../protocol/bytes.ts";
import {
  CAP,
  capabilityNames,
  type CapabilitySet,
  isCapability,
  NO_CAPABILITIES,
} from "../../protocol/capabilities.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { pack, splitWords } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { numeric } from "../../protocol/numerics/numeric.ts";
import { earlyCommand, type Result } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { replyInOneLine, roomInReply } from "../list_replies.ts";
import { completeRegistration } from "./complete_registration.ts";
import { offerWords, presentOffer } from "./offer.ts";

export const cap = earlyCommand({
  name: "CAP",
  params: { min: 1, max: 2 },
  help: "CAP LS [302] | LIST | REQ <capabilities> | ACK | NAK | CLEAR | END\n" +
    "Negotiate IRCv3 capabilities. LS and REQ hold registration back until END.",
  run(context, [subcommand, argument]) {
    const { session, reply } = context;
    const verb = upperCase(subcommand);
    if (session.registration && ["LS", "REQ", "END"].includes(verb)) {
      session.registration.negotiating = verb !== "END";
    }
    if (verb === "LS") return offer(context, Number.parseInt(argument ?? "", 10) || 0);
    if (verb === "LIST") return list(context, "LIST", capabilityNames(session.capabilities));
    if (verb === "REQ" && argument !== undefined) return request(context, argument);
    if (verb === "CLEAR") return clear(context);
    if (verb === "END") return completeRegistration(context);
    // No capability waits for the client's ACK or NAK.
    if (verb !== "ACK" && verb !== "NAK") reply(errors.invalidCapCommand(subcommand));
  },
});

function offer(context: EarlyContext, version: number): void {
  const { ircd, session } = context;
  session.readsCapValues ||= version >= 302;
  session.capabilities |= implied(context);
  const offered = presentOffer(ircd, session);
  if (version >= 302) return list(context, "LS", offerWords(session, offered));
  // Each LS is answered in the form that it asks for, whatever an earlier one said.
  const names = offered.keys().filter((name) => name !== "sts").toArray();
  replyInOneLine(context, (text) => numeric("CAP", "LS", text), names);
}

/** Version 302 brings cap-notify with it, for good. */
function implied({ session }: EarlyContext): CapabilitySet {
  return session.readsCapValues ? CAP["cap-notify"] : NO_CAPABILITIES;
}

function list(context: EarlyContext, verb: string, names: ByteString[]): void {
  const { session, reply } = context;
  if (!session.readsCapValues) {
    return replyInOneLine(context, (text) => numeric("CAP", verb, text), names);
  }
  const lines = [...pack(names, LIMITS.replyList)];
  const last = lines.pop() ?? "";
  for (const line of lines) reply(numeric("CAP", verb, "*", line));
  reply(numeric("CAP", verb, last));
}

function request(context: EarlyContext, text: ByteString): Result {
  const { ircd, session, reply } = context;
  const offered = presentOffer(ircd, session);
  let wanted = session.capabilities;
  for (const word of splitWords(text)) {
    const name = word.replace(/^-/, "");
    // sts only announces a policy, and can't be requested.
    const available = isCapability(name) && offered.has(name) && name !== "sts";
    if (!available || (name !== word && implied(context) & CAP[name])) {
      return reply(numeric("CAP", "NAK", echoOf(context, text)[0]!));
    }
    wanted = name === word ? wanted | CAP[name] : wanted & ~CAP[name];
  }
  for (const part of echoOf(context, text)) reply(numeric("CAP", "ACK", part));
  session.capabilities = wanted;
  return startFeaturesFor(context, wanted);
}

/** Gives a promise only if a feature behind these capabilities isn't running yet. */
function startFeaturesFor({ ircd: { features } }: EarlyContext, wanted: CapabilitySet): Result {
  const starts = features.all
    .filter(({ demand }) => (demand?.byCapabilities ?? NO_CAPABILITIES) & wanted)
    .flatMap((feature) => features.startNow(feature) ?? []);
  return starts.length > 0 ? Promise.all(starts).then(() => {}) : undefined;
}

/** A request as it was written or, where that doesn't fit into a reply, in parts of whole names. */
function echoOf(context: EarlyContext, text: ByteString): ByteString[] {
  const room = roomInReply(context, numeric("CAP", "ACK", ""));
  if (text.length <= room) return [text];
  const [first = "", ...rest] = pack(splitWords(text), room);
  return [first, ...rest];
}

function clear(context: EarlyContext): void {
  const { session } = context;
  const dropped = capabilityNames(session.capabilities & ~implied(context));
  list(context, "ACK", dropped.map((name) => `-${name}`));
  session.capabilities = implied(context);
}
