import type { Config } from "../config/config.ts";
import { type ByteString, truncate } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { LIMITS } from "../protocol/limits.ts";
import { lookup3 } from "../protocol/lookup3.ts";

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

/** What `CloakHost` makes of a host; undefined where it is unset. */
export function cloakForAll(host: ByteString, { options }: Config): ByteString | undefined {
  if (!options.cloakHost) return undefined;
  return fillIn(options.cloakHost, host + (options.cloakHostSalt || SALT_OF_THIS_RUN));
}

/** What mode `x` shows in place of a host, which `CloakHost` may already have replaced. */
export function cloakForModeX(host: ByteString, { global, options }: Config): ByteString {
  if (!options.cloakHostModeX) return global.name;
  const salted = host + (options.cloakHostSalt || SALT_OF_THIS_RUN);
  // Here alone ngIRCd cuts host and salt to the length of a host.
  return fillIn(options.cloakHostModeX, salted.slice(0, LIMITS.host));
}

/** ngIRCd hands the template to printf, so `%08x` and `%X` are in use too. */
function fillIn(template: ByteString, salted: ByteString): ByteString {
  const hash = lookup3(foldCase(salted), HASH_SEED).toString(16);
  const cloak = template.replace(/%%|%(0\d{1,2})?x/gi, (found, width = "0") => {
    if (found === "%%") return "%";
    return (found.endsWith("X") ? hash.toUpperCase() : hash).padStart(Number(width), "0");
  });
  return truncate(cloak, LIMITS.host);
}
