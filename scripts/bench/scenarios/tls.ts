import { join } from "node:path";
import { freePort, requirePeer, tempFolder } from "../../../tests/interop/support/peer.ts";
import { LOOPBACK } from "../load/fleet.ts";
import type { Contestant, Scale, Scenario } from "../scenario.ts";
import { chatLoad } from "./conversations.ts";
import { converse } from "./converse.ts";

const OPENSSL_COMMANDS = [
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem " +
  `-subj /CN=irc.test -addext subjectAltName=IP:${LOOPBACK} -addext basicConstraints=CA:FALSE`,
  // Without these, ngIRCd spends its start on making some.
  "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -out dh.pem",
];

export function tls(scale: Scale): Scenario {
  const running = (extra: string): Contestant["run"] => async (trial) => {
    await using folder = await tempFolder();
    const file = (name: string): string => join(folder.path, `${name}.pem`);
    await makeCredentials(folder.path);
    const port = freePort();
    const files = `CertFile = ${file("cert")}\nKeyFile = ${file("key")}\nDHFile = ${file("dh")}`;
    const daemon = await trial.start(`[SSL]\nPorts = ${port}\n${files}\n${extra}`);
    await daemon.process.listening(port);
    const certificate = await Deno.readTextFile(file("cert"));
    await converse(trial, { port, certificate }, chatLoad(scale));
  };
  return {
    description: "The load of `chat` over TLS, with a P-256 certificate. " +
      "`ClientCertificates = yes` takes denircd from `Deno.listenTls` to `node:tls`.",
    contestants: [
      { name: "denircd", program: "denircd", run: running("ClientCertificates = no") },
      { name: "denircd, node:tls", program: "denircd", run: running("ClientCertificates = yes") },
      { name: "ngircd", program: "ngircd", baseline: true, run: running("") },
    ],
  };
}

async function makeCredentials(cwd: string): Promise<void> {
  for (const command of OPENSSL_COMMANDS) {
    const options = { args: command.split(" "), cwd };
    const { success, stderr } = await new Deno.Command(requirePeer("openssl"), options).output();
    if (!success) throw new Error(`openssl failed: ${new TextDecoder().decode(stderr)}`);
  }
}
