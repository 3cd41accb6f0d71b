import { type Credentials, sslSection } from "../bench/load/credentials.ts";
import { LOOPBACK } from "../bench/load/fleet.ts";

/** A text that the servers' filter blocks, and what its sender is told. */
export const SPAM = { text: "cheap pills at spam.example", reason: "No advertising" };

/** Residents make their accounts without it, as they all come from one address. */
export const THROTTLING = "[Limits]\nMaxPenaltyTime = -1\n";

export interface Ports {
  readonly tls: number;
  readonly web: number;
  readonly metrics: number;
}

/** Everything that needs no other host is on. Nobody subscribes to push, so nothing is pushed. */
export function serverSettings(
  name: string,
  ports: Ports,
  credentials: Credentials,
  asksForCertificates: boolean,
): string {
  return `[Global]
Name = ${name}
[Limits]
PingTimeout = 120
PongTimeout = 20
${sslSection(credentials, ports.tls)}
CAFile = ${credentials.certFile}
ClientCertificates = ${asksForCertificates ? "yes" : "no"}
[Web]
SSLPorts = ${ports.web}
[Uploads]
Folder = uploads
[Metrics]
Listen = ${LOOPBACK}
Port = ${ports.metrics}
[Storage]
Database = soak.db
[Accounts]
Enabled = yes
Iterations = 4096
MultiClient = yes
AlwaysOn = opt-out
OfflineMessages = yes
[History]
Enabled = yes
[Push]
Enabled = yes
[Filter]
Pattern = pills\\s+.*\\.example
Reason = ${SPAM.reason}
[Operator]
Name = soak
Password = soak
`;
}

/** With a `port`, this side dials when an operator says so. */
export function linkSettings(name: string, port?: number): string {
  const address = port ? `Host = ${LOOPBACK}\nPort = ${port}\nPassive = yes\n` : "";
  return `[Server]\nName = ${name}\nMyPassword = soak\nPeerPassword = soak\nSSLConnect = yes\n${address}`;
}
