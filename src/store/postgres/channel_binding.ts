// @ts-types="@types/pg"
import type pg from "pg";

const BOUND_MECHANISM = "SCRAM-SHA-256-PLUS";
const UNBOUND = "channel_binding=require, but the server authenticates without channel binding";

/**
 * Enforces `channel_binding=require`, which the driver only prefers. A server that asks for the
 * password in any other way is cut off before it gets one. Call the result once connected: it throws
 * if the server let us in without proving that it knows the password.
 */
export function requireChannelBinding({ connection }: pg.Client, isSecure: boolean): () => void {
  let isProved = false;
  const cutOff = () => connection.stream.destroy(new Error(UNBOUND));
  connection
    .on("authenticationCleartextPassword", cutOff)
    .on("authenticationMD5Password", cutOff)
    .on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
      if (!isSecure || !mechanisms.includes(BOUND_MECHANISM)) cutOff();
    })
    // The driver fails the connection if the proof in this message is wrong.
    .on("authenticationSASLFinal", () => isProved = true);
  return () => {
    if (!isProved) throw new Error(UNBOUND);
  };
}
