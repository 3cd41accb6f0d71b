import type { ByteString } from "./bytes.ts";

/** The parameters of the lines with which a server introduces itself. */
export interface ServerGreeting {
  readonly pass: readonly ByteString[];
  readonly capab: readonly ByteString[] | undefined;
  readonly server: readonly ByteString[];
}

/** The one version of InspIRCd's protocol that both Anope and Atheme speak. */
export const INSPIRCD_VERSION = "1202";

/** Whether the parameters of a CAPAB line open InspIRCd's handshake, in any version. */
export function greetsAsInspircd(capab: ServerGreeting["capab"]): boolean {
  return capab?.[0] === "START" && /^\d+$/.test(capab[1] ?? "");
}
