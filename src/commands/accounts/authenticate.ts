import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import * as sasl from "../../protocol/numerics/sasl.ts";
import type { Identity } from "../../sessions/login.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { attemptLogin, CheckerBusy, LoginFailure } from "./attempt_login.ts";
import { logIn } from "./log_in.ts";
import { accountsOf, saslMechanisms } from "./offered.ts";
import { external } from "./sasl/external.ts";
import { CHUNK_BYTES, decodeBase64, toChunks } from "./sasl/framing.ts";
import type { Exchange, Mechanism } from "./sasl/mechanism.ts";
import { plain } from "./sasl/plain.ts";
import { scram } from "./sasl/scram.ts";

export const MAX_RESPONSE_BYTES = 5 * CHUNK_BYTES;
const PAM_NAME = /^\w[\w.+@-]{0,63}$/;

export const authenticate = earlyCommand({
  name: "AUTHENTICATE",
  params: { min: 1, max: 1 },
  help: "AUTHENTICATE <mechanism> | <Base64> | + | *\n" +
    "Log in with SASL, after CAP REQ sasl. Clients do this for you; * gives up.",
  run(context, [data]) {
    const { session, user, reply } = context;
    // Every way out but the next challenge or the next chunk ends the exchange.
    const exchange = session.sasl;
    session.sasl = undefined;
    if (!session.has("sasl")) return reply(sasl.failed("The capability sasl is not enabled"));
    if (session.identity ?? user?.account) return reply(sasl.already());
    if (data === "*") return reply(sasl.aborted());
    if (data.length > CHUNK_BYTES) return reply(sasl.tooLong());
    return exchange ? receive(context, exchange, data) : begin(context, upperCase(data));
  },
});

async function begin(context: EarlyContext, name: ByteString): Promise<void> {
  const offered = saslMechanisms(context.config);
  if (!offered.includes(name)) {
    context.reply(sasl.mechanisms(offered));
    return context.reply(sasl.failed("No such mechanism"));
  }
  const mechanism = createMechanism(context, name);
  // All of them let the client speak first.
  await mechanism.next();
  challenge(context, mechanism, "");
}

function createMechanism(context: EarlyContext, name: ByteString): Mechanism {
  const accounts = accountsOf(context.ircd);
  const { fingerprint } = context.session.connection.transport;
  if (accounts && name === "EXTERNAL") return external(accounts, fingerprint);
  if (accounts && name === "SCRAM-SHA-256") return scram(accounts);
  return plain((account, password) => checkPassword(context, account, password));
}

async function checkPassword(
  { ircd, session }: EarlyContext,
  name: ByteString,
  password: ByteString,
): Promise<Identity | undefined> {
  const accounts = accountsOf(ircd);
  const account = await accounts?.authenticate(foldCase(name), password);
  if (account || !PAM_NAME.test(name)) return account;
  const verdict = await ircd.pam?.authenticate(name, password, session.address);
  if (verdict === "busy") throw new CheckerBusy();
  if (verdict !== "right") return undefined;
  // The name of a built-in account belongs to its owner alone.
  return await accounts?.find(foldCase(name)) ? undefined : { name };
}

async function receive(
  context: EarlyContext,
  exchange: Exchange,
  chunk: ByteString,
): Promise<void> {
  const { session, reply } = context;
  if (chunk !== "+") exchange.received += chunk;
  if (exchange.received.length > MAX_RESPONSE_BYTES) return reply(sasl.failed("Too much data"));
  if (chunk.length === CHUNK_BYTES) return void (session.sasl = exchange);
  const response = decodeBase64(exchange.received);
  if (response === undefined) return reply(sasl.failed("That is not Base64"));

  const step = await attemptLogin(context, async () => {
    const step = await exchange.mechanism.next(response);
    return step.value === undefined ? undefined : step;
  });
  if (step instanceof LoginFailure) return reply(sasl.failed(step.text));
  if (!step.done) return challenge(context, exchange.mechanism, step.value);
  logIn(context, step.value!);
  reply(sasl.succeeded());
}

function challenge({ session, send }: EarlyContext, mechanism: Mechanism, text: ByteString): void {
  session.sasl = { mechanism, received: "" };
  for (const chunk of toChunks(text)) {
    send({ command: "AUTHENTICATE", params: [chunk], bare: true });
  }
}
