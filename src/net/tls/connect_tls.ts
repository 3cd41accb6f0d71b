import { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { checkServerIdentity, connect, type TLSSocket } from "node:tls";
import type { Config } from "../../config/config.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { Step } from "../listen/handshakes.ts";
import { toDuplex } from "../streams/to_duplex.ts";
import { dateFault, isVersion3 } from "./certificate.ts";
import { excludesTls12 } from "./cipher_list.ts";
import { type LinkCredentials, linkCredentials } from "./link_credentials.ts";
import { secured } from "./secured.ts";
import { signedChain } from "./signed_chain.ts";

/** The client's side of TLS. With `verify`, nothing is sent until the peer has proved to be `host`. */
export async function connectTls(
  host: string,
  { verify, config }: { verify: boolean; config: Config["ssl"] },
): Promise<Step> {
  const credentials = await linkCredentials(config);
  const { own, authorities } = credentials;
  if (verify && authorities.length === 0) {
    throw new Error("No certificate is trusted: set CAFile in [SSL], or SSLVerify = no");
  }

  return async (transport) => {
    const beneath = toDuplex(transport.stream);
    const socket = connect({
      socket: beneath,
      host,
      servername: isIP(host) ? undefined : host,
      cert: own?.cert,
      key: own?.key,
      ca: authorities.map(String),
      minVersion: excludesTls12(config.cipherList) ? "TLSv1.3" : "TLSv1.2",
      rejectUnauthorized: false,
    });
    const result = await secured(transport, socket, beneath, "secureConnect");
    try {
      if (verify) verifyPeer(socket, host, credentials);
    } catch (error) {
      socket.destroy();
      throw new Error(`TLS verification failed: ${reasonOf(error)}`, { cause: error });
    }
    return result;
  };
}

function verifyPeer(
  socket: TLSSocket,
  host: string,
  { authorities, checkRevocation }: LinkCredentials,
): void {
  const peer = socket.getPeerCertificate(true);
  if (!isVersion3(peer.raw)) throw new Error("the certificate is not of X.509 version 3");

  const fault = dateFault(new X509Certificate(peer.raw));
  if (fault) throw new Error(`the certificate ${fault}`);
  if (checkServerIdentity(host, peer)) throw new Error(`the certificate is not for "${host}"`);

  const shown = new Set([peer]);
  for (const { issuerCertificate } of shown) if (issuerCertificate) shown.add(issuerCertificate);
  const chain = signedChain([...shown].map(({ raw }) => new X509Certificate(raw)), authorities);
  // `openssl req -CA` marks a server's certificate as an authority, which only the runtime minds.
  const homeMade = chain?.length === 2 && chain[0]?.ca;
  if (!chain || !(socket.authorized || homeMade)) {
    const code = socket.authorizationError ?? "no chain of valid signatures";
    throw new Error(`CAFile doesn't vouch for the certificate (${code})`);
  }
  checkRevocation?.(chain.map(({ raw }) => raw));
}
