import type { ByteString } from "../protocol/bytes.ts";
import { upperCase } from "../protocol/fold_case.ts";
import { splitWords } from "../protocol/lists.ts";

/** The flags of IRC+ in PASS, by what they announce. */
export const FLAGS = {
  chaninfo: "C",
  handshake: "H",
  lists: "L",
  metadata: "M",
  service: "S",
  allRanks: "X",
  zlib: "Z",
} as const;

/** The tokens of CAPAB. */
export const TOKENS = { encap: "ENCAP", tags: "TAGS", converge: "CONVERGE" } as const;

/** What a peer understands. */
export type Dialect = Readonly<
  & Record<keyof typeof FLAGS | keyof typeof TOKENS, boolean>
  & { protocol: "RFC 1459" | "RFC 2813" | "IRC+" | "InspIRCd" }
>;

/** Reads the parameters of a peer's PASS and CAPAB. What is unknown in them is ignored. */
export function dialectOf(pass: readonly ByteString[], capab: readonly ByteString[] = []): Dialect {
  const [, version, software = ""] = pass;
  const protocol = !version ? "RFC 1459" : version.slice(4) === "-IRC+" ? "IRC+" : "RFC 2813";
  const flags = protocol === "IRC+" && /\|[^:]*:(.*)/.exec(software)?.[1] || "";
  const tokens = capab.flatMap(splitWords).map(upperCase);
  return Object.fromEntries([
    ["protocol", protocol],
    ...Object.entries(FLAGS).map(([name, flag]) => [name, flags.includes(flag)]),
    ...Object.entries(TOKENS).map(([name, token]) => [name, tokens.includes(token)]),
    // Its lines need the tags and ENCAP.
    [
      "converge",
      [TOKENS.converge, TOKENS.tags, TOKENS.encap].every((token) => tokens.includes(token)),
    ],
  ]);
}
