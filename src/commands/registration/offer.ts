import type { Config } from "../../config/config.ts";
import type { Transport } from "../../net/stream.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CAPABILITIES, type Capability } from "../../protocol/capabilities.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Session } from "../../sessions/session.ts";
import { registrationTerms, saslTerms } from "../accounts/offered.ts";
import type { SaslOffer } from "../accounts/sasl/relay.ts";
import type { CapabilityValues, Features } from "../feature.ts";
import type { Ircd } from "../ircd.ts";

/** The capabilities that one connection is offered, each with its value or "". */
type Offer = ReadonlyMap<Capability, ByteString>;

/** The core's capabilities that have a value or a condition. */
const CORE_VALUES: CapabilityValues = {
  "draft/account-registration": registrationTerms,
  "draft/multiline": () => `max-bytes=${LIMITS.multilineBytes},max-lines=${LIMITS.multilineLines}`,
  "sts": stsPolicy,
};

/** A capability that neither a feature nor the core names is always offered, without a value. */
export function offerTo(
  session: Session,
  config: Config,
  features: Features,
  services: SaslOffer | undefined,
): Offer {
  const core: CapabilityValues = { ...CORE_VALUES, sasl: () => saslTerms(config, services) };
  const offer = new Map<Capability, ByteString>();
  for (const name of Object.keys(CAPABILITIES) as Capability[]) {
    const feature = features.all.find(({ capabilities }) => capabilities?.[name]);
    if (feature && !feature.isOn(config)) continue;
    const valueOf = (feature?.capabilities ?? core)[name];
    const value = valueOf ? valueOf(config, session.connection.transport) : "";
    if (value !== undefined) offer.set(name, value);
  }
  // sts is useless without its value, which only a client of version 302 reads.
  if (!session.readsCapValues) offer.delete("sts");
  return offer;
}

/** What a connection is offered now. */
export function presentOffer({ config, features, saslRelay }: Ircd, session: Session): Offer {
  return offerTo(session, config, features, saslRelay.offerFor(config));
}

/** The words of CAP LS and CAP NEW. */
export function offerWords(session: Session, offer: Offer): ByteString[] {
  return Array.from(
    offer,
    ([name, value]) => value && session.readsCapValues ? `${name}=${value}` : name,
  );
}

function stsPolicy({ ssl }: Config, { secure, relayed }: Transport): ByteString | undefined {
  if (ssl.stsDuration === 0) return undefined;
  if (secure) return `duration=${ssl.stsDuration}`;
  // A browser can't use that port, and what a proxy calls it is unknown here.
  const [port] = ssl.ports;
  return port === undefined || relayed ? undefined : `port=${port}`;
}
