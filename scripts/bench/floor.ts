/**
 * The least that a daemon on denircd's sockets and TLS must do for the benchmark's load: read, look
 * up, write. It has no rules, limits, queues or store. Its last argument is an ngircd.conf, from
 * which it takes the ports and the certificate.
 */
import { unwrapped } from "../../src/net/sockets/raw_socket.ts";
import { closeQuietly, type Stream } from "../../src/net/stream.ts";

/** As long as the tags that denircd sends. */
const TAGS = "@time=2026-01-01T00:00:00.000Z;msgid=0123456789abcdef0123 ";

const encoder = new TextEncoder();
const decoder = new TextDecoder();
/** The receivers of each nick and channel. */
const targets = new Map<string, Stream[]>();

function send(receivers: Stream[], line: string, except?: Stream): void {
  const bytes = encoder.encode(`${line}\r\n`);
  for (const stream of receivers) if (stream !== except) stream.writeNow!(bytes);
}

async function serve(stream: Stream): Promise<void> {
  const buffer = new Uint8Array(256);
  let source = "";
  let tags = "";
  let rest = "";
  for (let count; (count = await stream.read(buffer));) {
    const lines = (rest + decoder.decode(buffer.subarray(0, count))).split("\r\n");
    rest = lines.pop()!;
    for (const line of lines) {
      const [command, name = ""] = line.split(" ", 2);
      if (command === "PRIVMSG") send(targets.get(name) ?? [], `${tags}${source} ${line}`, stream);
      else if (command === "PING") send([stream], `:irc.test PONG ${name}`);
      else if (command === "CAP" && name === "REQ") {
        tags = TAGS;
        send([stream], `:irc.test CAP * ACK ${line.slice(line.indexOf(":"))}`);
      } else if (command === "NICK" && name) {
        source = `:${name}!~load@127.0.0.1`;
        targets.set(name, [stream]);
        send([stream], `:irc.test 376 ${name} :Welcome`);
      } else if (command === "JOIN") {
        const members = [...targets.get(name) ?? [], stream];
        targets.set(name, members);
        send(members, `${tags}${source} ${line}`);
        send([stream], `:irc.test 366 * ${name} :Joined`);
      }
    }
  }
}

async function listen(port: string, serve: (stream: Stream) => Promise<void>): Promise<void> {
  for await (const conn of Deno.listen({ hostname: "127.0.0.1", port: Number(port) })) {
    conn.setNoDelay(true);
    const stream = unwrapped(conn);
    const close = (): void => closeQuietly(stream);
    serve(stream).then(close, close);
  }
}

const configuration = Deno.readTextFileSync(Deno.args.at(-1)!);

function valuesOf(key: string): string[] {
  return [...configuration.matchAll(new RegExp(`^${key} = (.*)`, "gm"))].map((match) => match[1]!);
}

const [plainPort, tlsPort] = valuesOf("Ports");
void listen(plainPort!, serve);
if (tlsPort) {
  const { TlsStream } = await import("../../src/net/tls/tls_stream.ts");
  const cert = Deno.readTextFileSync(valuesOf("CertFile")[0]!);
  const key = Deno.readTextFileSync(valuesOf("KeyFile")[0]!);
  void listen(tlsPort, async (beneath) => {
    const stream = new TlsStream(beneath);
    await stream.handshake({ cert, key, minVersion: "TLSv1.2", requestCert: true });
    return serve(stream);
  });
}
