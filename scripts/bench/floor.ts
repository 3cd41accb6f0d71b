/**
 * The least that any daemon on Deno must do for the benchmark's load: read, look up, write. It
 * has no rules, limits or queues. Its one argument is a file that holds its port.
 */
const encoder = new TextEncoder();
const decoder = new TextDecoder();
/** The receivers of each nick and channel. */
const targets = new Map<string, Deno.Conn[]>();

function send(receivers: Deno.Conn[], line: string, except?: Deno.Conn): void {
  const bytes = encoder.encode(`${line}\r\n`);
  for (const conn of receivers) if (conn !== except) conn.write(bytes).catch(ignore);
}

function ignore(): void {}

async function serve(conn: Deno.TcpConn): Promise<void> {
  conn.setNoDelay(true);
  const buffer = new Uint8Array(1024);
  let source = "";
  let rest = "";
  for (let count; (count = await conn.read(buffer));) {
    const lines = (rest + decoder.decode(buffer.subarray(0, count))).split("\r\n");
    rest = lines.pop()!;
    for (const line of lines) {
      const [command, name = ""] = line.split(" ", 2);
      if (command === "PRIVMSG") send(targets.get(name) ?? [], `${source} ${line}`, conn);
      else if (command === "PING") send([conn], `:irc.test PONG ${name}`);
      else if (command === "NICK") {
        source = `:${name}!~load@127.0.0.1`;
        targets.set(name, [conn]);
        send([conn], `:irc.test 376 ${name} :Welcome`);
      } else if (command === "JOIN") {
        const members = [...targets.get(name) ?? [], conn];
        targets.set(name, members);
        send(members, `${source} ${line}`);
        send([conn], `:irc.test 366 * ${name} :Joined`);
      }
    }
  }
}

const port = Number(Deno.readTextFileSync(Deno.args[0]!));
for await (const conn of Deno.listen({ hostname: "127.0.0.1", port })) {
  serve(conn).catch(ignore).finally(() => conn.close());
}
