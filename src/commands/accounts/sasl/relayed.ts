import type { ByteString } from "../../../protocol/bytes.ts";
import type { Failure } from "../../../protocol/failure.ts";
import { isMaskPart } from "../../../protocol/masks.ts";
import { hostOfAddress } from "../../../protocol/names.ts";
import { SASL, STEP } from "../../../protocol/relayed_sasl.ts";
import { CHUNK_BYTES, decodeBase64, toChunks } from "../../../protocol/sasl.ts";
import type { Login, SaslMechanism } from "../../../sessions/login.ts";
import type { Session } from "../../../sessions/session.ts";
import { type Server, THIS_SERVER } from "../../../state/server.ts";
import type { Ircd } from "../../ircd.ts";
import { ACCOUNTS_UNAVAILABLE } from "../attempt_login.ts";

/** How long services may take over one step. */
export const ANSWER_MS = 10_000;

/** The longest challenge of services, in Base64. */
export const MAX_CHALLENGE_BYTES = 5 * CHUNK_BYTES;

type Step = readonly ByteString[];

/** A challenge, or what a mechanism returns. */
type Answer = ByteString | Login | Failure | undefined;

interface Exchange {
  readonly ircd: Ircd;
  readonly session: Session;
  readonly services: Server;
  /** A stamp's id, so that it is unique in the network and never used again. */
  readonly id: ByteString;
}

/**
 * A mechanism that a services package runs. They hear of the exchange only with the client's first
 * response, and so never of one that the limit on failed logins has stopped.
 */
export async function* relayed(
  ircd: Ircd,
  session: Session,
  services: Server,
  name: ByteString,
): SaslMechanism {
  const exchange = { ircd, session, services, id: ircd.live.stamp().id };
  let response = yield "";
  const { fingerprint, secure } = session;
  const address = hostOfAddress(session.address);
  const client = [session.userIn(ircd.live.network())?.host ?? address, address];
  const proof = name === "EXTERNAL" && fingerprint ? [fingerprint] : [];
  let answer = await ask(exchange, [[
    STEP.start,
    name,
    ...client,
    secure ? "tls" : "plain",
    ...proof,
  ]]);
  // Their first challenge is empty, and the client has answered it already.
  for (let isFirst = true; typeof answer === "string"; isFirst = false) {
    if (!isFirst) response = yield answer;
    answer = await ask(exchange, toChunks(response).map((chunk) => [STEP.data, chunk]));
  }
  return answer;
}

/** Sends steps, and waits until services answer, split or are late, or the client has gone. */
async function ask(exchange: Exchange, steps: readonly Step[]): Promise<Answer> {
  const { ircd, session, services, id } = exchange;
  const { clock, live, saslRelay, sessions } = ircd;
  const isOffered = (): boolean => saslRelay.offerFor(ircd.config)?.server.id === services.id;
  if (!isOffered() || session.closed) return ACCOUNTS_UNAVAILABLE;
  const send = (step: Step): void => {
    const by = session.userIn(live.network())?.id ?? THIS_SERVER;
    const line = { destination: services.name, subcommand: SASL, params: [id, ...step] };
    live.commit({ kind: "encap", by, ...line });
  };
  const { promise, resolve } = Promise.withResolvers<Answer>();
  const giveUp = (): void => resolve(ACCOUNTS_UNAVAILABLE);
  const onEnd = (ended: Session): void => ended === session ? giveUp() : undefined;
  const read = answerReader(resolve);
  const timer = clock.after(ANSWER_MS, giveUp);
  sessions.onEnd.add(onEnd);
  saslRelay.listeners.set(id, { services: services.id, hear: (it) => it ? read(it) : giveUp() });
  steps.forEach(send);
  const answer = await promise;
  timer.cancel();
  sessions.onEnd.delete(onEnd);
  saslRelay.listeners.delete(id);
  if (answer === ACCOUNTS_UNAVAILABLE) send([STEP.abort]);
  // A reload may have taken the trust in these services away.
  return isOffered() ? answer : ACCOUNTS_UNAVAILABLE;
}

/** Reads the steps of services, and calls `done` when they make a whole answer. */
function answerReader(done: (answer: Answer) => void): (step: Step) => void {
  let encoded = "";
  return ([step, value = "", vhost]) => {
    if (step === STEP.failure) return done(undefined);
    if (step === STEP.success) {
      const isValid = isMaskPart(value) && isMaskPart(vhost ?? value);
      return done(isValid ? { name: value, services: { vhost } } : ACCOUNTS_UNAVAILABLE);
    }
    if (step !== STEP.data) return;
    if (value !== "+") encoded += value;
    if (encoded.length > MAX_CHALLENGE_BYTES) done(ACCOUNTS_UNAVAILABLE);
    else if (value.length !== CHUNK_BYTES) done(decodeBase64(encoded) ?? ACCOUNTS_UNAVAILABLE);
  };
}
