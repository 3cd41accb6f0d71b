import type { Config } from "../config/config.ts";
import { formatAddressRange, parseAddressRange } from "../protocol/address.ts";
import { type ByteString, toOctets, truncate } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { LIMITS } from "../protocol/limits.ts";
import { lookup3 } from "../protocol/lookup3.ts";
import type { User } from "../state/user.ts";

/** Drawn once, so that a reload doesn't let anyone out from under a ban. */
const SALT_OF_THIS_RUN = crypto.randomUUID();

/**
 * ngIRCd's seed. With the same seed and salting, cloaks stay the same after a move from ngIRCd, and
 * so do bans on them.
 */
const HASH_SEED = 42;

/** The configuration with this salt for its `CloakHostSalt`, unless it has one of its own. */
export function withCloakSalt(config: Config, salt: ByteString | undefined): Config {
  if (config.options.cloakHostSalt || salt === undefined) return config;
  const options = Object.freeze({ ...config.options, cloakHostSalt: salt });
  return Object.freeze({ ...config, options });
}

/** What a cloak is made of: `%x` of the host, and `%h` of the address. */
type RealHost = Pick<User, "host" | "address">;

/** What `CloakHost` makes of a host; undefined where it is unset. */
export function cloakForAll(real: RealHost, { options }: Config): ByteString | undefined {
  if (!options.cloakHost) return undefined;
  const salt = options.cloakHostSalt || SALT_OF_THIS_RUN;
  return fillIn(options.cloakHost, real.host + salt, () => keyedCloak(real, salt));
}

/** What mode `x` shows in place of a host, which `CloakHost` may already have replaced. */
export function cloakForModeX(real: RealHost, { global, options }: Config): ByteString {
  if (!options.cloakHostModeX) return global.name;
  const salt = options.cloakHostSalt || SALT_OF_THIS_RUN;
  // Here alone ngIRCd cuts host and salt to the length of a host.
  const salted = (real.host + salt).slice(0, LIMITS.host);
  return fillIn(options.cloakHostModeX, salted, () => keyedCloak(real, salt));
}

/** The ranges that the parts of `%h` stand for. One user holds a whole /64, so no part is finer. */
const PREFIX_LENGTHS = { ipv4: [32, 24, 16], ipv6: [64, 48, 32] } as const;
const PART_DIGITS = 8;

/** Three hashes, of the address and of two ranges around it, so that a ban can leave out the first. */
function keyedCloak({ host, address = host }: RealHost, key: ByteString): ByteString {
  // Not an import, which would add a sixth to the time of every start, even a deferred one.
  const { createHmac } = globalThis.process.getBuiltinModule("node:crypto");
  return PREFIX_LENGTHS[address.includes(":") ? "ipv6" : "ipv4"].map((length) => {
    const range = parseAddressRange(`${address}/${length}`);
    const subject = range ? formatAddressRange(range) : `${address}/${length}`;
    const hmac = createHmac("sha256", toOctets(key));
    return hmac.update(subject).digest("hex").slice(0, PART_DIGITS);
  }).join(".");
}

/** ngIRCd hands the template to printf, so `%08x` and `%X` are in use too. */
function fillIn(template: ByteString, salted: ByteString, keyed: () => ByteString): ByteString {
  const hash = lookup3(foldCase(salted), HASH_SEED).toString(16);
  const cloak = template.replace(/%%|%h|%(0\d{1,2})?x/gi, (found, width = "0") => {
    if (found === "%%") return "%";
    if (found.toLowerCase() === "%h") return keyed();
    return (found.endsWith("X") ? hash.toUpperCase() : hash).padStart(Number(width), "0");
  });
  return truncate(cloak, LIMITS.host);
}
