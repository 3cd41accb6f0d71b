import { once } from "node:events";
import { connect } from "node:tls";
import { makeAuthority, makeCertificate } from "../../support/certificates.ts";
import { freePort } from "../../support/config_text.ts";
import { eventually } from "../../support/waiting.ts";
import { ask } from "../../web/support.ts";
import { Peer, requirePeer } from "./peer.ts";

/**
 * Pebble, an ACME authority for tests, on loopback. Its DNS mock resolves every name to 127.0.0.1,
 * where it looks for the answers to its challenges on `httpPort`.
 */
export async function startPebble(httpPort) {
  await using stack = new AsyncDisposableStack();
  const folder = await Deno.makeTempDir();
  stack.defer(() => Deno.remove(folder, { recursive: true }));
  const [port, managementPort, dnsPort, dnsManagementPort] = [1, 2, 3, 4].map(freePort);
  const issuer = await makeAuthority();
  const own = { ...await makeCertificate({ issuer }), ca: issuer.cert };
  const file = (
    name,
    text,
  ) => (Deno.writeTextFileSync(`${folder}/${name}`, text), `${folder}/${name}`);
  const pebble = {
    listenAddress: `127.0.0.1:${port}`,
    managementListenAddress: `127.0.0.1:${managementPort}`,
    certificate: file("cert.pem", own.cert),
    privateKey: file("key.pem", own.key),
    httpPort,
    tlsPort: freePort(),
  };
  const run = (program, args, env) => stack.use(new Peer(requirePeer(program), args, { env }));
  run("pebble-challtestsrv", [
    ...["-dns01", `127.0.0.1:${dnsPort}`, "-management", `127.0.0.1:${dnsManagementPort}`],
    ...["-defaultIPv6=", "-http01=", "-https01=", "-tlsalpn01="],
  ]);
  const config = file("pebble.json", JSON.stringify({ pebble }));
  const authority = run("pebble", ["-config", config, "-dnsserver", `127.0.0.1:${dnsPort}`], {
    PEBBLE_VA_NOSLEEP: "1",
  });

  let root;
  await eventually(async () => {
    (await Deno.connect({ hostname: "127.0.0.1", port: dnsManagementPort })).close();
    await ask(port, "/dir", { ca: own.ca });
    root = (await ask(managementPort, "/roots/0", { ca: own.ca })).text;
  });
  const resources = stack.move();
  return {
    root,
    /** The lines for [ACME] that lead here, and not to the default authority. */
    settings: `Directory = https://127.0.0.1:${port}/dir\nCAFile = ${file("ca.pem", own.ca)}\n`,
    /** The certificate that a port shows, with whether this authority issued it for the name. */
    async served(port, servername) {
      const options = { host: "127.0.0.1", port, servername, ca: root, rejectUnauthorized: false };
      const socket = connect(options);
      await once(socket, "secureConnect");
      const { serialNumber, valid_to } = socket.getPeerCertificate();
      const found = { trusted: socket.authorized, serialNumber, expires: Date.parse(valid_to) };
      socket.destroy();
      return found;
    },
    stop: () => authority[Symbol.asyncDispose](),
    [Symbol.asyncDispose]: () => resources.disposeAsync(),
  };
}
