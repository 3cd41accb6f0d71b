import { inAddressRanges } from "../protocol/address.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Settings } from "./sections.ts";

/** The whole configuration, deeply frozen. Unset strings are "". */
export type Config = Settings & {
  /** The absolute path of the main file; undefined when running on defaults. */
  readonly path: Text | undefined;
  /** The absolute paths of the files that were read from `IncludeDir`. */
  readonly includedFiles: readonly Text[];
  /** From `MotdPhrase` or `MotdFile`; undefined where there is neither. */
  readonly motd: readonly ByteString[] | undefined;
  /** From `HelpFile`, by upper-case topic, with "" for the introduction. */
  readonly helpTopics: ReadonlyMap<ByteString, readonly ByteString[]>;
};

export type OperatorConfig = Config["operators"][number];
export type ServerConfig = Config["servers"][number];
export type ChannelConfig = Config["channels"][number];
type ClassConfig = Config["classes"][number];
export type FilterConfig = Config["filters"][number];
export type DnsblConfig = Config["dnsbls"][number];

/** The first [Class] that holds an address. */
export function classOf({ classes }: Config, address: string): ClassConfig | undefined {
  return classes.find(({ ranges }) => inAddressRanges(address, ranges));
}

/** How many connections an address, or its /64, may have. */
export function connectionsAllowed(config: Config, address: string): number {
  return (classOf(config, address)?.maxConnectionsIP ?? config.limits.maxConnectionsIP) || Infinity;
}
