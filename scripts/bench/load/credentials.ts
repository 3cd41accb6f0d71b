import { join } from "node:path";
import { requirePeer, tempFolder } from "../../../tests/interop/support/peer.ts";
import { LOOPBACK } from "./fleet.ts";

const OPENSSL_COMMANDS = [
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem " +
  `-subj /CN=irc.test -addext subjectAltName=IP:${LOOPBACK} -addext basicConstraints=CA:FALSE`,
  // Without these, ngIRCd spends its start on making some.
  "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -out dh.pem",
];

/** What a daemon needs to serve TLS. Disposing of it removes the files. */
export interface Credentials extends AsyncDisposable {
  readonly certFile: string;
  readonly keyFile: string;
  readonly dhFile: string;
  /** The text of `certFile`, for clients to trust. */
  readonly certificate: string;
}

/** A self-signed P-256 certificate for the loopback address. */
export async function makeCredentials(): Promise<Credentials> {
  await using stack = new AsyncDisposableStack();
  const cwd = stack.use(await tempFolder()).path;
  for (const command of OPENSSL_COMMANDS) {
    const options = { args: command.split(" "), cwd };
    const { success, stderr } = await new Deno.Command(requirePeer("openssl"), options).output();
    if (!success) throw new Error(`openssl failed: ${new TextDecoder().decode(stderr)}`);
  }
  const file = (name: string): string => join(cwd, `${name}.pem`);
  const certificate = await Deno.readTextFile(file("cert"));
  const owned = stack.move();
  return {
    certFile: file("cert"),
    keyFile: file("key"),
    dhFile: file("dh"),
    certificate,
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** The `[SSL]` section of denircd and ngIRCd. */
export function sslSection({ certFile, keyFile, dhFile }: Credentials, port: number): string {
  return `[SSL]\nPorts = ${port}\nCertFile = ${certFile}\nKeyFile = ${keyFile}\nDHFile = ${dhFile}`;
}
