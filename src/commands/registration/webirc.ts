import { checkPassword } from "../../host/check_password.ts";
import type { Transport } from "../../net/stream.ts";
import { canonicalAddress } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitWords } from "../../protocol/lists.ts";
import { hostOfAddress } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { applyClass, inheritPenalties, refuseCrowdedAddress } from "../../sessions/admission.ts";
import { logRefusal, refuse, refuseBusy } from "../../sessions/refuse.ts";
import { earlyCommand } from "../command.ts";
import { screenConnection } from "../screening.ts";

const USER_NAME = /^[\w+.-]+$/;
const HOST = /^\w[\w.:/-]*$/;

export const webirc = earlyCommand({
  name: "WEBIRC",
  params: { min: 0, max: Infinity },
  help: "WEBIRC <password> <user name> <host> <address> [:<options>]\n" +
    "Sent by a web gateway before NICK and USER, to give its user's address.\n" +
    "A gateway that connects with TLS can add two options: secure if its user does too, and\n" +
    "certfp-sha-256=<fingerprint> for the user's certificate.",
  async run({ ircd, config, session, reply }, params) {
    const { registration, connection } = session;
    // The refusal is ngIRCd's, even for a registered user.
    if (!registration || registration.nick !== undefined || registration.userLine) {
      return reply(errors.notRegistered());
    }
    if (params.length < 4 || params.length > 5) return reply(errors.needMoreParams("WEBIRC"));
    const [password = "", name = "", host = "", claimed = "", options = ""] = params;
    const { webircPassword, dns } = config.options;
    const verdict = webircPassword &&
      await checkPassword(webircPassword, password, session.address);
    if (session.closed) return;
    if (verdict === "busy") {
      // Going on would let the user in under the gateway's address.
      return refuseBusy(ircd, session);
    }
    if (verdict !== "right") {
      logRefusal(ircd, session, "bad WEBIRC password");
      return reply(errors.passwordMismatch());
    }
    const address = canonicalAddress(claimed);
    if (!address) return refuse(ircd, session, "invalid WEBIRC address", "Invalid WEBIRC address");

    ircd.log.info(`The gateway at ${session.address} connects ${address}`);
    const trustsHost = dns && HOST.test(host) && host.length <= LIMITS.host;
    registration.lookups = Promise.resolve({
      host: trustsHost ? host : hostOfAddress(address),
      ident: USER_NAME.test(name) ? name : undefined,
    });
    connection.transport = asUsersTransport(connection.transport, address, splitWords(options));
    session.viaGateway = true;
    const gateway = session.address;
    ircd.sessions.move(session, address);
    applyClass(ircd.config, session);
    inheritPenalties(ircd, session);
    refuseCrowdedAddress(ircd, session);
    screenConnection(ircd, session, gateway);
  },
});

/** The gateway's own TLS and certificate say nothing about the user. */
function asUsersTransport(
  gateway: Transport,
  address: ByteString,
  options: ByteString[],
): Transport {
  const secure = gateway.secure && options.some((option) => /^secure(?:=|$)/.test(option));
  const certificate = options.find((option) => /^certfp-sha-256=[0-9a-f]{64}$/i.test(option));
  const fingerprint = secure ? certificate?.split("=")[1]?.toLowerCase() : undefined;
  return { ...gateway, peer: { ...gateway.peer, address }, secure, fingerprint, relayed: true };
}
