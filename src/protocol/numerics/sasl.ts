// The numerics of logging in, from IRCv3.

import type { ByteString } from "../bytes.ts";
import { type Numeric, numeric } from "./numeric.ts";

export const loggedIn = (mask: ByteString, account: ByteString): Numeric =>
  numeric("900", mask, account, `You are now logged in as ${account}`);
export const loggedOut = (mask: ByteString): Numeric =>
  numeric("901", mask, "You are now logged out");
export const succeeded = (): Numeric => numeric("903", "SASL authentication successful");
export const failed = (reason: ByteString): Numeric =>
  numeric("904", `SASL authentication failed: ${reason}`);
export const tooLong = (): Numeric => numeric("905", "SASL message too long");
export const aborted = (): Numeric => numeric("906", "SASL authentication aborted");
export const already = (): Numeric => numeric("907", "You have already authenticated");
export const mechanisms = (names: readonly ByteString[]): Numeric =>
  numeric("908", names.join(","), "are available SASL mechanisms");
