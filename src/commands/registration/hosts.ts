import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { hostOfAddress } from "../../protocol/names.ts";
import { cloakForAll, cloakForModeX } from "../../rules/cloaks.ts";
import type { Lookups } from "../../sessions/session.ts";
import type { Profile } from "../../state/user.ts";

/** The real and the cloaked hosts of a new user. */
export function hostsOf(
  address: ByteString,
  lookups: Lookups,
  config: Config,
): Pick<Profile, "host" | "cloak" | "realHost" | "address"> {
  // Without DNS, ngIRCd puts an IPv6 address in brackets, and so masks and cloaks have them too.
  const bracketed = !config.options.dns && address.includes(":");
  const bare = hostOfAddress(address);
  const realHost = lookups.host ?? (bracketed ? `[${bare}]` : bare);
  const forAll = cloakForAll(realHost, config);
  // Known before mode x is set, so that leaving it off evades no ban on the cloak.
  const cloak = config.options.cloakHostModeX
    ? cloakForModeX(forAll ?? realHost, config)
    : undefined;
  return { host: forAll ?? realHost, cloak, realHost, address };
}
