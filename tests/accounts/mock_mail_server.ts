import { until } from "../support/waiting.ts";

/**
 * An SMTP server on loopback that keeps what it is given. With `refuses` set, it takes no mail. With
 * `login` set to a user and a password, it takes mail only after an AUTH PLAIN with those.
 */
export function mockMailServer() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const mock = {
    section: `[Mail]\nServer = smtp://127.0.0.1:${listener.addr.port}\nFrom = irc@irc.test\n`,
    refuses: false,
    login: undefined,
    mails: [],
    /** The recipient and the code of the next mail. */
    async next() {
      await until(() => mock.mails.length > 0);
      const text = mock.mails.shift().replaceAll("=\r\n", "");
      return { to: /^To: (.*)\r/m.exec(text)[1], code: /NickServ \w+ \S+ (\S+)/.exec(text)[1] };
    },
    [Symbol.dispose]: () => listener.close(),
  };
  async function serve(conn) {
    const say = (line) => conn.write(new TextEncoder().encode(`${line}\r\n`));
    let [received, inData] = ["", false];
    let isAdmitted = !mock.login;
    await say("220 mock");
    for await (const text of conn.readable.pipeThrough(new TextDecoderStream())) {
      received += text;
      if (!received.endsWith(inData ? "\r\n.\r\n" : "\r\n")) continue;
      if (!isAdmitted) {
        isAdmitted = received === `AUTH PLAIN ${btoa(["", ...mock.login].join("\0"))}\r\n`;
        const isGreeting = received.startsWith("EHLO");
        received = "";
        await say(isAdmitted ? "235 ok" : isGreeting ? "250-mock\r\n250 AUTH PLAIN" : "535 no");
        continue;
      }
      if (inData) mock.mails.push(received);
      const isRefused = received.startsWith("STARTTLS") ||
        (mock.refuses && received.startsWith("RCPT"));
      [received, inData] = ["", received === "DATA\r\n"];
      await say(inData ? "354 go on" : isRefused ? "550 no" : "250 ok");
    }
  }
  (async () => {
    for await (const conn of listener) serve(conn).catch(() => {});
  })();
  return mock;
}
