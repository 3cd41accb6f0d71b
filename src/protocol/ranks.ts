import type { ByteString } from "./bytes.ts";

/** The mode letters of the ranks, highest first. */
export const RANK = {
  owner: "q",
  admin: "a",
  op: "o",
  halfOp: "h",
  voice: "v",
} as const;

export type Rank = typeof RANK[keyof typeof RANK];

/** A member's ranks as mode letters, highest first. */
export type Ranks = string;

export const RANKS: Readonly<Record<Rank, { prefix: string; title: string }>> = {
  [RANK.owner]: { prefix: "~", title: "owner" },
  [RANK.admin]: { prefix: "&", title: "admin" },
  [RANK.op]: { prefix: "@", title: "operator" },
  [RANK.halfOp]: { prefix: "%", title: "half-operator" },
  [RANK.voice]: { prefix: "+", title: "voice" },
};

const ORDER = Object.keys(RANKS) as Rank[];

export const ALL_RANKS: Ranks = ORDER.join("");

export function isRank(mode: string): mode is Rank {
  return Object.hasOwn(RANKS, mode);
}

/** 0 for no rank, up to 5 for an owner. */
export function standing(ranks: Ranks | undefined): number {
  return ranks ? ORDER.length - ALL_RANKS.indexOf(ranks[0]!) : 0;
}

export function holdsAtLeast(ranks: Ranks | undefined, least: Rank): boolean {
  return standing(ranks) >= standing(least);
}

/** Puts mode letters in order, dropping repeats and what is no rank. */
export function toRanks(letters: string): Ranks {
  return letters ? ORDER.filter((rank) => letters.includes(rank)).join("") : "";
}

export function rankPrefixes(ranks: Ranks, all: boolean): ByteString {
  if (!ranks) return "";
  return [...all ? ranks : ranks[0]!].map((rank) => RANKS[rank as Rank].prefix).join("");
}

export function rankOfPrefix(prefix: string): Rank | undefined {
  return ORDER.find((rank) => RANKS[rank].prefix === prefix);
}

/** The ranks whose prefixes begin an entry such as `@+alice`: one letter for each prefix. */
export function leadingRanks(entry: ByteString): string {
  let ranks = "";
  for (let rank; (rank = rankOfPrefix(entry[ranks.length] ?? ""));) ranks += rank;
  return ranks;
}
