import type { ByteString } from "../../../protocol/bytes.ts";
import type { Failure } from "../../../protocol/failure.ts";
import { foldCase, sameName } from "../../../protocol/fold_case.ts";
import { decodeBase64 } from "../../../protocol/sasl.ts";
import { type Login, type SaslMechanism, splitDevice } from "../../../sessions/login.ts";
import type { Accounts } from "../../../store/accounts.ts";
import { randomToken } from "../../../store/secrets.ts";

/**
 * EXTERNAL (RFC 4422, appendix A). It logs in to the account that holds the fingerprint of the
 * client's certificate.
 */
export async function* external(
  accounts: Accounts,
  fingerprint: ByteString | undefined,
): SaslMechanism {
  const { name: actingAs, device } = splitDevice(yield "");
  const account = fingerprint ? await accounts.findByFingerprint(fingerprint) : undefined;
  return account && (!actingAs || sameName(actingAs, account.name))
    ? { ...account, device }
    : undefined;
}

/** PLAIN (RFC 4616). Nobody may log in on behalf of another account. */
export async function* plain(
  check: (name: ByteString, password: ByteString) => Promise<Login | Failure | undefined>,
): SaslMechanism {
  const [actingAs, name, password, ...rest] = (yield "").split("\0");
  if (!name || !password || rest.length > 0 || actsAsAnother(actingAs, name)) return;
  return await check(name, password);
}

/** Clients repeat their name as the identity to act as, with its device or without. */
function actsAsAnother(actingAs: ByteString | undefined, name: ByteString): boolean {
  return !!actingAs && !sameName(actingAs, name) && !sameName(actingAs, splitDevice(name).name);
}

// No name of an account holds "," or "=", so their escapes need no reading.
const CLIENT_FIRST = /^([ny],(?:a=([^,]*))?,)(n=([^,]+),r=([!-+\--~]+)(?:,.*)?)$/s;
const CLIENT_FINAL = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([^,]*)$/s;

/** SCRAM-SHA-256 (RFC 5802 and 7677), without channel binding. */
export async function* scram(
  accounts: Accounts,
  ownNonce: ByteString = randomToken(),
): SaslMechanism {
  const first = CLIENT_FIRST.exec(yield "");
  if (!first) return;
  const [, header = "", actingAs, firstBare, given = "", clientNonce] = first;
  if (actsAsAnother(actingAs, given)) return;
  const { name, device } = splitDevice(given);

  const credentials = await accounts.credentials(foldCase(name));
  const nonce = clientNonce + ownNonce;
  const challenge = `r=${nonce},s=${btoa(credentials.salt)},i=${credentials.iterations}`;
  const [, finalBare, binding, echoedNonce, encoded] = CLIENT_FINAL.exec(yield challenge) ?? [];
  const proof = encoded && decodeBase64(encoded);
  if (!proof || binding !== btoa(header) || echoedNonce !== nonce) return;

  const transcript = `${firstBare},${challenge},${finalBare}`;
  const signature = await accounts.checkProof(credentials, transcript, proof);
  if (signature === undefined || (yield `v=${btoa(signature)}`) !== "") return;
  const account = await accounts.confirm(foldCase(name), credentials);
  return account && { ...account, device };
}
