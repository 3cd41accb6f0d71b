import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import * as sasl from "../../protocol/numerics/sasl.ts";
import { CHUNK_BYTES, decodeBase64, isTemporaryRefusal, toChunks } from "../../protocol/sasl.ts";
import type { Login, SaslExchange, SaslMechanism } from "../../sessions/login.ts";
import { isDeviceToken } from "../../store/secrets.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { fail } from "../standard_replies.ts";
import { ACCOUNTS_UNAVAILABLE, attemptLogin } from "./attempt_login.ts";
import { askPam, findBySecret } from "./check_login.ts";
import { logIn } from "./log_in.ts";
import { accountsOf, saslMechanisms } from "./offered.ts";
import { external, plain, scram } from "./sasl/mechanisms.ts";
import { relayed } from "./sasl/relayed.ts";

export const MAX_RESPONSE_BYTES = 5 * CHUNK_BYTES;
const PAM_NAME = /^\w[\w.+@-]{0,63}$/;

export const authenticate = earlyCommand({
  name: "AUTHENTICATE",
  params: { min: 1, max: 1 },
  help: "AUTHENTICATE <mechanism> | <Base64> | + | *\n" +
    "Log in with SASL, after CAP REQ sasl. Clients do this for you; * aborts the login.",
  run(context, [data]) {
    const { config, session, user, reply } = context;
    // The exchange is taken from the session here. It is put back only if it goes on, with a
    // challenge or a further chunk.
    const exchange = session.sasl;
    session.sasl = undefined;
    // Ergo doesn't insist on the capability, and some clients of it leave that out.
    if (!session.has("sasl") && !config.accounts.multiClient) {
      return reply(sasl.failed("The capability sasl is not enabled"));
    }
    if (session.login ?? user?.account) return reply(sasl.already());
    if (data === "*") return reply(sasl.aborted());
    if (data.length > CHUNK_BYTES) return reply(sasl.tooLong());
    return exchange ? receive(context, exchange, data) : begin(context, upperCase(data));
  },
});

async function begin(context: EarlyContext, name: ByteString): Promise<void> {
  const services = context.ircd.saslRelay.offerFor(context.config);
  const offered = saslMechanisms(context.config, services);
  if (!offered.includes(name)) {
    context.reply(sasl.mechanisms(offered));
    return context.reply(sasl.failed("No such mechanism"));
  }
  const mechanism = services && !context.config.accounts.enabled
    ? relayed(context.ircd, context.session, services.server, name)
    : createMechanism(context, name);
  // In every mechanism the client speaks first, so the first challenge is empty.
  await mechanism.next();
  challenge(context, mechanism, "");
}

function createMechanism(context: EarlyContext, name: ByteString): SaslMechanism {
  const accounts = accountsOf(context.ircd);
  const { fingerprint } = context.session;
  if (accounts && name === "EXTERNAL") return external(accounts, fingerprint);
  if (accounts && name === "SCRAM-SHA-256") return scram(accounts);
  return plain((account, password) => findLogin(context, account, password));
}

async function findLogin(
  { ircd, session }: EarlyContext,
  name: ByteString,
  password: ByteString,
): Promise<Login | Failure | undefined> {
  const accounts = accountsOf(ircd);
  const account = accounts && await findBySecret(accounts, session.address, name, password);
  if (account || isDeviceToken(password) || !PAM_NAME.test(name)) return account;
  const verdict = await askPam(ircd, name, password, session.address);
  if (verdict === "busy") return ACCOUNTS_UNAVAILABLE;
  if (verdict === "wrong") return undefined;
  // PAM can't log anyone in under the name of a built-in account.
  const { user, device } = verdict;
  return await accounts?.find(foldCase(user)) ? undefined : { name: user, device };
}

async function receive(
  context: EarlyContext,
  exchange: SaslExchange,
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
    const { value } = step;
    return value === undefined || value instanceof Failure ? value : step;
  });
  if (step instanceof Failure) return sendFailure(context, step);
  if (!step.done) return challenge(context, exchange.mechanism, step.value);
  const refusal = logIn(context, step.value as Login);
  reply(refusal ? sasl.failed(refusal.text) : sasl.succeeded());
}

/** 904 can't tell a program that its secret may be right after all, so a FAIL comes first then. */
function sendFailure(context: EarlyContext, failure: Failure): void {
  if (isTemporaryRefusal(failure.code) && context.session.has("standard-replies")) {
    fail(context, "AUTHENTICATE", failure);
  }
  context.reply(sasl.failed(failure.text));
}

function challenge(
  { session, send }: EarlyContext,
  mechanism: SaslMechanism,
  text: ByteString,
): void {
  session.sasl = { mechanism, received: "" };
  for (const chunk of toChunks(text)) {
    send({ command: "AUTHENTICATE", params: [chunk], bare: true });
  }
}
