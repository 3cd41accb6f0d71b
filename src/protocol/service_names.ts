import type { ByteString } from "./bytes.ts";
import { foldCase } from "./fold_case.ts";

/**
 * The nicks that services go by on most networks. People and their clients send passwords to these,
 * and believe what comes from them.
 */
export const SERVICE_NAMES = [
  "BotServ",
  "ChanServ",
  "Global",
  "GroupServ",
  "HelpServ",
  "HistServ",
  "HostServ",
  "InfoServ",
  "MemoServ",
  "NickServ",
  "OperServ",
  "SaslServ",
  "StatServ",
] as const;

const FOLDED_NAMES = new Set(SERVICE_NAMES.map(foldCase));

/** Whether a nick or an account's name is one of `SERVICE_NAMES`, in any case. */
export function isServiceName(name: ByteString): boolean {
  return FOLDED_NAMES.has(foldCase(name));
}
