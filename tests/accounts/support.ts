import { FROM_SOURCE } from "../process/daemon_process.ts";
import { startServer } from "../support/server.ts";

/** A configuration with a database in the server's folder, and accounts on. */
export const withAccounts = (extra = "") => (folder) =>
  `[Storage]\nDatabase = ${folder}/denircd.db\n[Accounts]\nEnabled = yes\n${extra}`;

export const QUICK_HASH = { hashIterations: 4096 };

export function startWithAccounts(extra, options = {}) {
  return startServer(withAccounts(extra), { ...QUICK_HASH, ...options });
}

export async function restart(server, extra) {
  await server.stop();
  await server.start(withAccounts(extra), QUICK_HASH);
}

/** Makes an account, and leaves no one connected. */
export async function addAccount(server, name, password = "sesame") {
  const client = await server.user(name);
  await client.does(`REGISTER * * :${password}`).until("REGISTER SUCCESS *");
  await client.does("QUIT").until("ERROR *");
}

/** An unregistered connection that has the capability `sasl`. */
export async function saslClient(server, connecting = server.connect()) {
  const client = await connecting;
  await client.does("CAP REQ sasl").gets("CAP * ACK :sasl");
  return client;
}

/** Starts an exchange and sends one response; gives the next line. */
export async function respond(client, mechanism, response) {
  await client.does(`AUTHENTICATE ${mechanism}`).gets("AUTHENTICATE +");
  await client.send(`AUTHENTICATE ${btoa(response) || "+"}`);
  return await client.next();
}

export const tryPlain = (client, name, password) =>
  respond(client, "PLAIN", `\0${name}\0${password}`);

/** A registered client that has logged in by PASS. */
export function loggedIn(server, nick, account = nick, password = "sesame") {
  return server.user(nick, { password: `${account}:${password}` });
}

/** Gives the exit status, a space, and all that was printed. */
export async function runDenircd(args, input = "", [program, ...before] = FROM_SOURCE) {
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(program, { args: [...before, ...args], ...pipes }).spawn();
  // A command that fails early never reads it.
  await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  return `${code} ${await new Blob([stdout, stderr]).text()}`.trim();
}
