import type { Config } from "../../config/config.ts";
import type { Transport } from "../../net/stream.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CAPABILITIES, type Capability } from "../../protocol/capabilities.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Session } from "../../sessions/session.ts";
import { registrationTerms, saslTerms } from "../accounts/offered.ts";

/** The capabilities that one connection is offered, each with its value or "". */
export type Offer = ReadonlyMap<Capability, ByteString>;

/** A capability's value: "" where it has none, and undefined where it is not offered. */
type Terms = (config: Config, transport: Transport) => ByteString | undefined;

/** A capability that is missing here is always offered, without a value. */
const TERMS: Readonly<Partial<Record<Capability, Terms>>> = {
  "draft/account-registration": registrationTerms,
  "draft/chathistory": withHistory,
  "draft/event-playback": withHistory,
  "draft/message-redaction": withHistory,
  "draft/multiline": () => `max-bytes=${LIMITS.multilineBytes},max-lines=${LIMITS.multilineLines}`,
  "draft/read-marker": withHistory,
  "sasl": saslTerms,
  "sts": stsPolicy,
};

export function offerTo(session: Session, config: Config): Offer {
  const offer = new Map<Capability, ByteString>();
  for (const name of Object.keys(CAPABILITIES) as Capability[]) {
    const value = name in TERMS ? TERMS[name]!(config, session.connection.transport) : "";
    if (value !== undefined) offer.set(name, value);
  }
  // It is nothing but its value, and values came with version 302.
  if (!session.readsCapValues) offer.delete("sts");
  return offer;
}

/** The words of CAP LS and CAP NEW. */
export function offerWords(session: Session, offer: Offer): ByteString[] {
  return Array.from(
    offer,
    ([name, value]) => value && session.readsCapValues ? `${name}=${value}` : name,
  );
}

function withHistory({ history }: Config): ByteString | undefined {
  return history.enabled ? "" : undefined;
}

function stsPolicy({ ssl }: Config, { secure, relayed }: Transport): ByteString | undefined {
  if (ssl.stsDuration === 0) return undefined;
  if (secure) return `duration=${ssl.stsDuration}`;
  // A browser can't use that port, and what a proxy calls it is unknown here.
  const [port] = ssl.ports;
  return port === undefined || relayed ? undefined : `port=${port}`;
}
