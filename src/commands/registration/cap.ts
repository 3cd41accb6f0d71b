import type { ByteString } from "../../protocol/bytes.ts";
import {
  CAP,
  CAPABILITIES,
  capabilityNames,
  type CapabilitySet,
  isCapability,
} from "../../protocol/capabilities.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { pack, splitWords } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { numeric } from "../../protocol/numerics/numeric.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { completeRegistration } from "./complete.ts";

/** What a line has left after the longest server name and nick. */
const ROOM = 400;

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
  const { session } = context;
  session.capVersion = Math.max(session.capVersion, version);
  session.capabilities |= implied(context);
  list(context, "LS", Object.keys(CAPABILITIES));
}

/** Version 302 brings cap-notify with it, for good. */
function implied({ session }: EarlyContext): CapabilitySet {
  return session.capVersion >= 302 ? CAP["cap-notify"] : 0;
}

function list({ session, reply }: EarlyContext, verb: string, names: ByteString[]): void {
  const lines = session.capVersion >= 302 ? [...pack(names, ROOM)] : [names.join(" ")];
  const last = lines.pop() ?? "";
  for (const line of lines) reply(numeric("CAP", verb, "*", line));
  reply(numeric("CAP", verb, last));
}

function request(context: EarlyContext, text: ByteString): void {
  const { session, reply } = context;
  let wanted = session.capabilities;
  for (const word of splitWords(text)) {
    const name = word.replace(/^-/, "");
    const dropsImplied = name !== word && isCapability(name) && implied(context) & CAP[name];
    if (!isCapability(name) || dropsImplied) return reply(numeric("CAP", "NAK", text));
    wanted = name === word ? wanted | CAP[name] : wanted & ~CAP[name];
  }
  reply(numeric("CAP", "ACK", text));
  session.capabilities = wanted;
}

function clear(context: EarlyContext): void {
  const { session } = context;
  const dropped = capabilityNames(session.capabilities & ~implied(context));
  list(context, "ACK", dropped.map((name) => `-${name}`));
  session.capabilities = implied(context);
}
