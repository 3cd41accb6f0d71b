import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, NO_CAPABILITIES } from "../../protocol/capabilities.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { pack } from "../../protocol/lists.ts";
import { addressed, numeric } from "../../protocol/numerics/numeric.ts";
import type { Session } from "../../sessions/session.ts";
import { type Walk, walkOver } from "../../state/slices.ts";
import type { SaslOffer } from "../accounts/sasl/relay.ts";
import type { Ircd } from "../ircd.ts";
import { offerTo, offerWords, presentOffer } from "./offer.ts";

/**
 * Takes back what is no longer offered, and tells those with cap-notify. It follows a reload, or a
 * change in the SASL of services, and is given both as they were before.
 */
export function renewOffers(ircd: Ircd, previous: Config, services: SaslOffer | undefined): Walk {
  // A copy, since those who connect meanwhile have never had the previous offer.
  return walkOver([...ircd.sessions.all], (session) => {
    if (session.closed || session.capabilities === NO_CAPABILITIES) return;
    renewOffer(ircd, session, previous, services);
  });
}

function renewOffer(
  ircd: Ircd,
  session: Session,
  previous: Config,
  services: SaslOffer | undefined,
): void {
  const before = offerTo(session, previous, ircd.features, services);
  const after = presentOffer(ircd, session);
  const gone = new Set(before.keys().filter((name) => !after.has(name)));
  const news = new Map(after.entries().filter(([name, value]) => before.get(name) !== value));
  // Clients ignore the deletion of sts: a policy ends by a duration of zero.
  if (gone.delete("sts") && session.secure) news.set("sts", "duration=0");
  for (const name of gone) session.capabilities &= ~CAP[name];
  if (!session.has("cap-notify")) return;
  tell(ircd, session, "DEL", gone);
  tell(ircd, session, "NEW", offerWords(session, news));
}

function tell(ircd: Ircd, session: Session, verb: string, words: Iterable<ByteString>): void {
  const nick = session.nickIn(ircd.live.network());
  for (const text of pack(words, LIMITS.replyList)) {
    session.write(addressed(ircd.config.global.name, nick, numeric("CAP", verb, text)));
  }
}
