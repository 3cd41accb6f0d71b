/** The scenarios of a server as a community runs it: with TLS, tags, accounts and history. */
import { freePort } from "../../../tests/interop/support/peer.ts";
import { type Credentials, makeCredentials, sslSection } from "../load/credentials.ts";
import { type Door, LOOPBACK } from "../load/fleet.ts";
import type { Contestant, Scale, Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { chatLoad, fanoutLoad, HISTORY_ON } from "./conversations.ts";
import { converse, describeLoad, type Load } from "./converse.ts";

export const TAGS = ["message-tags server-time"];

/** One program's way to serve TLS. */
export interface TlsSetup extends Pick<Contestant, "name" | "program"> {
  settings(credentials: Credentials, port: number): string;
  readonly webSocket?: boolean;
}

function community(credentials: Credentials, port: number, certificates: "yes" | "no"): string {
  return `${sslSection(credentials, port)}\nClientCertificates = ${certificates}\n` +
    `${HISTORY_ON}\n[Accounts]\nEnabled = yes`;
}

export const DENIRCD: TlsSetup = {
  name: "denircd",
  program: "denircd",
  settings: (credentials, port) => community(credentials, port, "no"),
};

export const DENIRCD_WITH_CERTIFICATES: TlsSetup = {
  name: "denircd, certs",
  program: "denircd",
  settings: (credentials, port) => community(credentials, port, "yes"),
};

const DENIRCD_WITH_WEB_SOCKET: TlsSetup = {
  name: "denircd, wss",
  program: "denircd",
  webSocket: true,
  settings: (credentials, port) =>
    `${community(credentials, freePort(), "yes")}\n[WebSocket]\nSSLPorts = ${port}`,
};

const NGIRCD: TlsSetup = { name: "ngircd", program: "ngircd", settings: sslSection };

const FLOOR: TlsSetup = { name: "floor", program: "floor", settings: sslSection };

const INSPIRCD: TlsSetup = {
  name: "inspircd",
  program: "inspircd",
  settings: ({ certFile, keyFile, dhFile }, port) => `
    <module name="ssl_gnutls"><module name="cap"><module name="ircv3_ctctags">
    <module name="ircv3_msgid"><module name="ircv3_servertime">
    <sslprofile name="load" provider="gnutls" hash="sha256"
      certfile="${certFile}" keyfile="${keyFile}" dhfile="${dhFile}">
    <bind type="clients" address="${LOOPBACK}" port="${port}" sslprofile="load">`,
};

/** A contestant that starts its daemon with a new certificate, and then does `work`. */
export function overTls(
  { name, program, settings, webSocket }: TlsSetup,
  work: (trial: Trial, door: Door) => Promise<void>,
): Contestant {
  async function run(trial: Trial): Promise<void> {
    await using credentials = await makeCredentials();
    const port = freePort();
    const daemon = await trial.start(settings(credentials, port));
    await daemon.process.listening(port);
    await work(trial, { port, certificate: credentials.certificate, webSocket });
  }
  return { name, program, run };
}

function conversing(setup: TlsSetup, load: Load): Contestant {
  const capabilities = setup.program === "ngircd" ? undefined : TAGS;
  return overTls(setup, (trial, door) => converse(trial, door, { ...load, capabilities }));
}

function contest(load: Load, ...others: TlsSetup[]): Scenario {
  return {
    description: `${describeLoad(load)}, over TLS. They take tags, except from ngIRCd, which has ` +
      "none. denircd has accounts and history on. With `certs` it asks each client for a " +
      "certificate, as the C daemons always do.",
    contestants: [
      conversing(DENIRCD, load),
      { ...conversing(DENIRCD_WITH_CERTIFICATES, load), ownRatio: true },
      { ...conversing(NGIRCD, load), baseline: true },
      { ...conversing(INSPIRCD, load), baseline: true },
      ...others.map((setup) => conversing(setup, load)),
    ],
  };
}

export function tls(scale: Scale): Scenario {
  return contest(chatLoad(scale), FLOOR);
}

export function tlsFanout(scale: Scale): Scenario {
  return contest(fanoutLoad(scale));
}

export function wss(scale: Scale): Scenario {
  const load = chatLoad(scale);
  return {
    description: "The load and the settings of `tls`, over secure WebSocket with text messages.",
    contestants: [
      conversing(DENIRCD_WITH_WEB_SOCKET, load),
      { ...conversing(DENIRCD_WITH_CERTIFICATES, load), baseline: true },
    ],
  };
}
