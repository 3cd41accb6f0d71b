import { type LoadClient, numeric } from "../bench/load/load_client.ts";

const PASSWORD = "long-password";

/** Makes an account of the client's nick, which also logs it in. */
export async function makeAccount(client: LoadClient): Promise<void> {
  const answer = await client.ask(`REGISTER * * ${PASSWORD}`, /REGISTER SUCCESS|FAIL REGISTER/);
  if (answer.includes("FAIL")) throw new Error(`${client.nick} got no account: ${answer}`);
}

/** Registers a new connection with SASL. It throws unless that gets the account's nick. */
export async function logIn(client: LoadClient, capabilities: string, device = ""): Promise<void> {
  const { nick } = client;
  const response = btoa(`\0${nick}${device && `@${device}`}\0${PASSWORD}`);
  client.send(`CAP REQ :sasl ${capabilities}\r\nNICK ${nick}\r\nUSER load 0 * :Load`);
  const verdict = await client.ask(`AUTHENTICATE PLAIN\r\nAUTHENTICATE ${response}`, / 90[34] /);
  const welcome = await client.ask("CAP END", numeric(376, 433));
  if (!verdict.includes(" 903 ") || !welcome.includes(` 376 ${nick} `)) {
    throw new Error(`${nick} didn't get in: ${verdict}, ${welcome}`);
  }
}
