const given = new Set();

/** A port that was free a moment ago. The system may offer one twice, so each is given only once. */
export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  if (given.has(port)) return freePort();
  given.add(port);
  return port;
}

/** Settings that keep a server on loopback and quick. Later assignments in `extra` win. */
export function configText(port: number, extra = ""): string {
  return `[Global]
Name = irc.test
Info = Test server
Listen = 127.0.0.1
Ports = ${port}
MotdPhrase = Hello
[Limits]
MaxConnectionsIP = 0
MaxPenaltyTime = 0
[Options]
DNS = no
Ident = no
PAM = no
[Operator]
Name = root
Password = secret
${extra}
`;
}
