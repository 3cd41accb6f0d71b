import nodemailer from "nodemailer";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import { parseMailServer } from "../../config/sections/mail.ts";
import { reasonOf } from "../../log/error_text.ts";
import { verifyingOptions } from "../../net/tls/client_tls.ts";
import { loadTrust } from "../../net/tls/trust.ts";
import type { Text } from "../../protocol/bytes.ts";
import { JobQueue } from "../../protocol/job_queue.ts";

const TIMEOUT_MS = 10_000;
const MAX_SENDING = 4;
const MAX_WAITING = 100;

type Send = (to: Text, subject: Text, text: Text) => Promise<unknown>;

/** The way to the mail server of each `[Mail]` that has been prepared. */
const senders = new WeakMap<Config["mail"], Send>();

/** Reads the authorities, which a chroot would put out of reach. It connects to nothing. */
export async function prepare(config: Config): Promise<undefined> {
  const server = parseMailServer(config.mail.server);
  if (!server) return;
  const startTls = !server.secure && (config.mail.startTls ?? !isLoopback(server.host));
  const trust = server.secure || startTls
    ? await loadTrust("CAFile", config.mail.caFile)
    : undefined;
  const transport = nodemailer.createTransport({
    host: server.host,
    port: server.port,
    secure: server.secure,
    requireTLS: startTls,
    ignoreTLS: !trust,
    tls: trust && verifyingOptions(server.host, trust),
    auth: server.user ? { user: server.user, pass: server.password } : undefined,
    name: config.global.name,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    dnsTimeout: TIMEOUT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  const { from } = config.mail;
  // The header keeps an out-of-office reply from coming back (RFC 3834).
  const headers = { "Auto-Submitted": "auto-generated" };
  senders.set(
    config.mail,
    (to, subject, text) => transport.sendMail({ from, to, subject, text, headers }),
  );
}

function isLoopback(host: Text): boolean {
  return host === "localhost" || host === "::1" || /^127(?:\.\d+){3}$/.test(host);
}

export function start(host: Pick<FeatureHost, "config" | "log">): RunningFeature {
  const queue = new JobQueue(MAX_SENDING, MAX_WAITING);
  return {
    async sendMail(to, subject, body) {
      const send = senders.get(host.config.mail)!;
      try {
        const sending = queue.tryRun(() => send(to, subject, body));
        if (!sending) throw new Error("too many are waiting");
        await sending;
        return true;
      } catch (error) {
        // The mail server's words may name the recipient, so they stay out of &SERVER.
        host.log.info(`The mail server's answer: ${reasonOf(error)}`);
        host.log.warn("An e-mail could not be sent; the log says why");
        return false;
      }
    },
  };
}
