import type { ByteString } from "../protocol/bytes.ts";
import type { Failure } from "../protocol/failure.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Profile } from "../state/user.ts";
import type { Account } from "../store/accounts.ts";
import { pamPartyId, servicesPartyId } from "../store/conversation.ts";

/** A login to a built-in account. It names the device token that was used, if one was. */
export type AccountLogin = Account & { readonly tokenId?: ByteString | undefined };

/**
 * What a client has logged in to: a built-in account, as it was at that moment, or a name that PAM or
 * a services package accepted.
 */
export type Login = OfDevice & (AccountLogin | OutsideLogin);

/** A login that the store knows nothing of. Without `services` it is PAM's. */
interface OutsideLogin {
  readonly name: ByteString;
  readonly id?: undefined;
  readonly services?: { readonly vhost: ByteString | undefined };
}

/** Whether a services package has made a login, by SASL. */
export function isByServices(login: Login | undefined): login is Required<OutsideLogin> {
  return login !== undefined && "services" in login;
}

/** The device that a login such as `alice@phone` has named, in lower case. */
export interface OfDevice {
  readonly device?: ByteString | undefined;
}

/** The longest name of a device. */
export const MAX_DEVICE_BYTES = 32;

const WITH_DEVICE = new RegExp(`^(.+)@([\\w.+-]{1,${MAX_DEVICE_BYTES}})$`, "s");

/** Reads `name` or `name@device`. */
export function splitDevice(given: ByteString): OfDevice & { readonly name: ByteString } {
  const [, name = given, device] = WITH_DEVICE.exec(given) ?? [];
  return { name, device: device && foldCase(device) };
}

/** The fields of a `User` that show a login, or that there is none. */
export function accountFields(as: Login | undefined): Pick<Profile, "account" | "accountId"> {
  if (isByServices(as)) {
    return { account: as.name, accountId: servicesPartyId(as.name) };
  }
  return { account: as?.name, accountId: as && (as.id ?? pamPartyId(as.name)) };
}

/**
 * The server's side of a SASL mechanism. It yields each challenge and is given the response. It
 * returns the login, undefined for wrong credentials, or why they could not be checked.
 */
export type SaslMechanism = AsyncGenerator<ByteString, Login | Failure | undefined, ByteString>;

/** An exchange that is under way, and the Base64 of the response so far. */
export interface SaslExchange {
  readonly mechanism: SaslMechanism;
  received: ByteString;
}
