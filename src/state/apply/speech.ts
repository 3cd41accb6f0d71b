import { isLocalChannel } from "../../protocol/names.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import { type Change, changed, type Outcome } from "../change.ts";
import type { EventOf } from "../event.ts";
import { type Actor, findActor, findChannel, findUser, type Network } from "../network.ts";
import type { Version } from "../version.ts";
import { withMarker } from "./removals.ts";

type Passing = EventOf<"sayToChannel" | "sayToUser" | "sayToMask" | "wallops" | "encap" | "relay">;

/** Applies an event that leaves the snapshot as it is, such as a message. */
export function passOn(network: Network, event: Passing, stamp: Stamp): Outcome | undefined {
  const by = findActor(network, event.by);
  const change = by && resolve(network, by, event, stamp);
  return change && changed(network, change);
}

export function redact(
  network: Network,
  event: EventOf<"redact">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const { redaction } = event;
  const by = network.users.get(event.by);
  const channel = findChannel(network, redaction.target);
  const user = event.user === undefined ? undefined : network.users.get(event.user);
  if (!by) return;
  const outcome = changed(network, { kind: "redacted", stamp, by, redaction, channel, user });
  const { target, msgid: subject, least = "*" } = redaction;
  if (isLocalChannel(target)) return outcome;
  // Someone else has the nick that the message went to, and must not hear of it.
  const isStranger = !user && findUser(network, target);
  const details = [isStranger ? "*" : target, least, by.nick];
  return withMarker(outcome, by, { kind: "message", subject, details, version }, stamp);
}

function resolve(network: Network, by: Actor, event: Passing, stamp: Stamp): Change | undefined {
  switch (event.kind) {
    case "sayToChannel": {
      const channel = network.channels.get(event.channel);
      const { speech, least } = event;
      return channel && { kind: "saidToChannel", stamp, by, channel, speech, least };
    }
    case "sayToUser": {
      const user = network.users.get(event.user);
      return user && { kind: "saidToUser", stamp, by, user, speech: event.speech };
    }
    case "sayToMask":
      return { kind: "saidToMask", stamp, by, mask: event.mask, speech: event.speech };
    case "wallops":
      return { kind: "wallops", stamp, by, text: event.text };
    case "encap":
      return { ...event, kind: "encapsulated", stamp, by };
    case "relay": {
      const toward = network.servers.get(event.toward);
      return toward && { kind: "relayed", stamp, by, toward, message: event.message };
    }
  }
}
