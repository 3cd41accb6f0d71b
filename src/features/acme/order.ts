import acme from "acme-client";
import type { Config } from "../../config/config.ts";
import type { Trust } from "../../net/tls/trust.ts";
import { VerifyingAgent } from "../../net/tls/verifying_agent.ts";

export const REQUEST_TIMEOUT_MS = 30_000;
const MAX_ANSWER_BYTES = 2 ** 20;
/** For the authority's verdict: after 1 s, then ever more slowly, for about three minutes. */
const POLLING = { backoffMin: 1000, backoffMax: 15_000, backoffAttempts: 15 };

/** All that one order needs. */
interface Order {
  readonly settings: Config["acme"];
  readonly names: readonly string[];
  readonly accountKey: string;
  readonly trust: Trust;
  /** The answers to http-01 challenges by token, which the order adds and takes away. */
  readonly challenges: Map<string, string>;
  readonly signal: AbortSignal;
}

/** A new private key in PEM, for an account or a certificate. */
export async function newKey(): Promise<string> {
  return (await acme.crypto.createPrivateEcdsaKey()).toString();
}

/** Has the authority issue a certificate for a new key. Gives the chain and the key in PEM. */
export async function placeOrder(order: Order): Promise<string> {
  const { settings, names, accountKey, challenges } = order;
  configureRequests(order);
  const key = await newKey();
  const [, csr] = await acme.crypto.createCsr({ altNames: [...names] }, key);
  const client = new acme.Client({ directoryUrl: settings.directory, accountKey, ...POLLING });
  const chain = await client.auto({
    csr,
    email: settings.email || undefined,
    termsOfServiceAgreed: settings.agreeToTerms,
    challengePriority: ["http-01"],
    // Behind NAT, a server often can't reach its own public address.
    skipChallengeVerification: true,
    challengeCreateFn: (_, { token }, answer) => Promise.resolve(challenges.set(token, answer)),
    challengeRemoveFn: (_, { token }) => Promise.resolve(challenges.delete(token)),
  });
  return `${chain}\n${key}`;
}

/** The library has one HTTP client for the whole process. */
function configureRequests({ trust, signal }: Order): void {
  const { defaults, interceptors } = acme.axios;
  // Its own retries wait for as long as the authority says, and lose the cause of a network error.
  interceptors.request.clear();
  interceptors.response.clear();
  Object.assign(defaults, {
    httpsAgent: new VerifyingAgent(trust),
    // A proxy from the environment would take the agent's place, and its check with it.
    proxy: false,
    maxRedirects: 0,
    maxContentLength: MAX_ANSWER_BYTES,
    timeout: REQUEST_TIMEOUT_MS,
    signal,
  });
}
