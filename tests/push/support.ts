import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createECDH, createPublicKey, randomBytes, verify } from "node:crypto";
import ece from "http_ece";
import { push } from "../../src/features/push/mod.ts";
import { ALL_ON, device, startWithPresence } from "../presence/support.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { until } from "../support/waiting.ts";

const authority = await makeAuthority();
const certificate = await makeCertificate({ issuer: authority });

/** The claims of an Authorization header (RFC 8292), if `key` has signed them. */
function verifiedClaims(authorization, key) {
  const [, head, claims, signature, named] = /^vapid t=(.+)\.(.+)\.(.+), k=(.+)$/.exec(
    authorization,
  );
  assert.equal(named, key);
  const point = Buffer.from(key, "base64url");
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((it) => it.toString("base64url"));
  const signer = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
  const [signed, bytes] = [Buffer.from(`${head}.${claims}`), Buffer.from(signature, "base64url")];
  assert(verify("sha256", signed, { key: signer, dsaEncoding: "ieee-p1363" }, bytes));
  assert.equal(JSON.parse(Buffer.from(head, "base64url")).alg, "ES256");
  return JSON.parse(Buffer.from(claims, "base64url"));
}

/**
 * A push service on loopback. It checks each signature with `node:crypto` and decrypts with
 * `http_ece`, neither of which the daemon uses for that. `answer` gives the response.
 */
export function startPushService({ cert, key } = certificate) {
  const devices = new Map();
  const service = {
    requests: [],
    answer: () => new Response(null, { status: 201 }),
    /** The endpoint and the keys of a new device, as parameters of WEBPUSH REGISTER. */
    newDevice(name, vapid, host = "127.0.0.1") {
      const [privateKey, auth] = [createECDH("prime256v1"), randomBytes(16).toString("base64url")];
      const p256dh = privateKey.generateKeys().toString("base64url");
      const origin = `https://${host}:${http.addr.port}`;
      devices.set(name, { privateKey, auth, vapid, origin });
      return [`${origin}/${name}`, `p256dh=${p256dh};auth=${auth}`];
    },
    /** What has arrived since the last call, each as `device: line`. */
    take: () =>
      service.requests.splice(0).map(({ name, headers, body }) => {
        const { privateKey, auth, vapid, origin } = devices.get(name);
        const { aud, exp, sub } = verifiedClaims(headers.authorization, vapid);
        assert.equal(aud, origin);
        assert(exp > Date.now() / 1000 && exp < Date.now() / 1000 + 86_400);
        assert.match(sub, /^(mailto:|https:)/);
        assert(body.length <= 4096 && headers.ttl > 0);
        const version = headers["content-encoding"];
        const line = ece.decrypt(body, { version, privateKey, authSecret: auth });
        return `${name}: ${line.toString("latin1")}`;
      }),
    [Symbol.asyncDispose]: () => http.shutdown(),
  };
  const http = Deno.serve(
    { hostname: "127.0.0.1", port: 0, cert, key, onListen() {} },
    async (it) => {
      const [name, headers] = [new URL(it.url).pathname.slice(1), Object.fromEntries(it.headers)];
      service.requests.push({ name, headers, body: Buffer.from(await it.arrayBuffer()) });
      return service.answer(it);
    },
  );
  return service;
}

/** Writes the mock's authority into a folder, and gives a [Push] that trusts it. */
export function pushSection(folder, keys = "AllowAddresses = 127.0.0.1") {
  Deno.writeTextFileSync(`${folder}/push.pem`, authority.cert);
  return `\n[Push]\nEnabled = yes\nCAFile = ${folder}/push.pem\n${keys}\n`;
}

/** Subscribes a client that is logged in, and gives its endpoint. */
export async function subscribe(service, client, name, host = undefined) {
  const vapid = /VAPID=(\S+)/.exec((await client.does("VERSION")).join("\n"))[1];
  const [endpoint, keys] = service.newDevice(name, vapid, host);
  await client.does(`WEBPUSH REGISTER ${endpoint} ${keys}`).until(`WEBPUSH REGISTER ${endpoint}`);
  return endpoint;
}

/** Resolves once a server has sent all its notifications. */
export const settled = ({ daemon }) => until(() => daemon.features.running(push).outbox.isEmpty);

/** A server with the accounts `ann` and `bob`, and a push service that it trusts. */
export async function startWithPush({ accounts = ALL_ON, keys = undefined, ...options } = {}) {
  const folder = await Deno.makeTempDir({ prefix: "denircd-" });
  const settings = (keys) => accounts + pushSection(folder, keys);
  const server = await startWithPresence(settings(keys), options);
  const service = startPushService();
  return {
    server,
    service,
    settings,
    /** A device of an account that has subscribed under `name`, and is away. */
    async subscriber(login, name, options = {}) {
      const client = await device(server, login, options);
      client.endpoint = await subscribe(service, client, name, options.host);
      await client.does("AWAY :asleep");
      return client;
    },
    /** All that has been pushed since the last call, without tags and hosts. */
    async pushed() {
      await settled(server);
      return service.take().map((line) => line.replace(/ @\S+/, "").replace(/!\S+/, ""));
    },
    async [Symbol.asyncDispose]() {
      await using _service = service;
      await Deno.remove(folder, { recursive: true });
      await server[Symbol.asyncDispose]();
    },
  };
}
