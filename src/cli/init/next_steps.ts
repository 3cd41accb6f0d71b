import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Text } from "../../protocol/bytes.ts";
import { TERMS } from "./answers.ts";
import { FILES, type Plan, PORTS } from "./config_template.ts";

/** What `init` says at its end. `configPath` is undefined where the daemon finds the file itself. */
export function nextSteps(plan: Plan, configPath: Text | undefined): string {
  const { admin, folder, url } = plan;
  const start = [...ownCommand(), ...configPath ? ["--config", configPath] : []].map(quoted);
  return [
    `Wrote ${join(folder, FILES.config)}, and made the account ${admin}.`,
    plan.acme ? aboutAcme(plan) : SELF_SIGNED,
    `IRC clients connect to ${new URL(url).hostname}, port ${PORTS.irc}, with TLS.\n` +
    `Those who log in with a client certificate use port ${PORTS.ircWithCertificate}.`,
    `Start the server:\n\n    ${start.join(" ")}`,
    `Then open this address, and send it to your friends:\n\n    ${url}`,
  ].join("\n\n");
}

const SELF_SIGNED =
  `The certificate is self-signed. Browsers will warn that the connection is not private, and go on
only when told to; even then they won't install the app or receive push notifications. IRC clients
must be told to trust it too. The configuration says how to get one from Let's Encrypt.`;

function aboutAcme({ name }: Plan): string {
  const about = `You have accepted the terms of Let's Encrypt: ${TERMS}
At its start the server asks there for a certificate. For that, ${name} must lead to this
machine, and port ${PORTS.http} must be open to the internet.`;
  if (Deno.build.os !== "linux" || Deno.uid() === 0) return about;
  const ports = `ports ${PORTS.http} and ${PORTS.https}`;
  // Run from source the executable is Deno, and every script would get that right.
  if (!Deno.build.standalone) {
    return `${about} Only root may bind ${ports}:
run the server under the systemd unit, or start it as root with ServerUID set.`;
  }
  return `${about} To let it bind ${ports} without root or the
systemd unit:

    sudo setcap cap_net_bind_service=+ep ${quoted(Deno.execPath())}`;
}

/** The words that started this program. npm's launcher passes its own path. */
function ownCommand(): string[] {
  if (Deno.build.standalone) return [process.argv0];
  const launcher = Deno.env.get("DENIRCD_COMMAND");
  return launcher ? [launcher] : ["deno", "run", "-A", fileURLToPath(Deno.mainModule)];
}

/** A word as a shell needs it. */
function quoted(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return Deno.build.os === "windows" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
