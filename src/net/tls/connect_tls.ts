import type { Config } from "../../config/config.ts";
import type { Step } from "../listen/handshakes.ts";
import { StreamDuplex } from "../streams/stream_duplex.ts";
import { excludesTls12 } from "./cipher_list.ts";
import { startClientTls } from "./client_tls.ts";
import { linkCredentials } from "./link_credentials.ts";
import { secured } from "./secured.ts";

/** TLS on a link that we dial. With `verify`, nothing is sent until the peer has proved to be `host`. */
export async function connectTls(
  host: string,
  { verify, config }: { verify: boolean; config: Config["ssl"] },
): Promise<Step> {
  const { own, trust } = await linkCredentials(config);
  if (verify && trust.authorities.length === 0) {
    throw new Error("No certificate is trusted: set CAFile in [SSL], or SSLVerify = no");
  }

  return async (transport) => {
    const beneath = new StreamDuplex(transport.stream);
    const socket = await startClientTls(beneath, {
      host,
      trust: verify ? trust : "anyone",
      own,
      minVersion: excludesTls12(config.cipherList) ? "TLSv1.3" : "TLSv1.2",
    });
    return secured(transport, socket, beneath);
  };
}
