import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import type { ByteString, Text } from "../../protocol/bytes.ts";

/** A file that an account has uploaded. */
export interface Upload {
  /** 128 random bits in hex. Whoever knows it may fetch the file. */
  readonly token: string;
  /** The account's id. */
  readonly owner: ByteString;
  readonly name: Text;
  /** An account has one avatar at most, which never expires. */
  readonly isAvatar: boolean;
  readonly size: number;
  readonly time: number;
}

/** The part of an upload that its name on the disk tells. The file itself tells the rest. */
export type Label = Omit<Upload, "size" | "time">;

export function newToken(): string {
  return randomBytes(16).toString("hex");
}

/** The name on the disk. Ids are in hex, because some file systems ignore case. */
export function diskName({ owner, token, isAvatar, name }: Label): Text {
  const account = Buffer.from(owner, "latin1").toString("hex");
  return [account, token, isAvatar ? "avatar" : "file", name].join("-");
}

/** Undefined for a file that is no upload. */
export function parseDiskName(text: Text): Label | undefined {
  const found = /^((?:[\da-f]{2})+)-([\da-f]{32})-(avatar|file)-(.+)$/.exec(text);
  if (!found) return undefined;
  const [, account = "", token = "", kind, name = ""] = found;
  const owner = Buffer.from(account, "hex").toString("latin1");
  return { owner, token, isAvatar: kind === "avatar", name };
}

/** What follows the address for uploads in a file's link. */
export function linkPath({ token, name }: Label): string {
  return `${token}/${encodeURIComponent(name)}`;
}

/** The token in a link, or in the end of one. */
export function tokenIn(link: string): string | undefined {
  return /(?:^|\/)([\da-f]{32})\/[^/]+$/.exec(link)?.[1];
}
