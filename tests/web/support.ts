import { Buffer } from "node:buffer";
import { once } from "node:events";
import { request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import { connect } from "node:net";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

/** A server with a web port, which is its `webPort`. `extra` continues the section [Web]. */
export async function startWeb(extra = "", options = {}) {
  const webPort = freePort();
  const withPort = (more) => async (folder) =>
    `[Web]\nPorts = ${webPort}\n${typeof more === "function" ? await more(folder) : more}`;
  const server = await startServer(withPort(extra), options);
  return Object.assign(server, {
    webPort,
    withPort,
    ask: (path, details) => ask(webPort, path, details),
  });
}

/** One request to a loopback port. With `ca` it uses TLS. Gives the status, headers and body. */
export async function ask(port, path, { body, ...options } = {}) {
  const request = (options.ca ? requestHttps : requestHttp)({
    host: "127.0.0.1",
    port,
    path,
    agent: false,
    ...options,
  });
  request.end(body);
  const [response] = await once(request, "response");
  request.on("error", () => {});
  const bytes = Buffer.concat(await Array.fromAsync(response));
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
}

/** A connection that has sent `text`. Its `answer` resolves to all that came before it closed. */
export async function sendRaw(port, text) {
  const socket = connect({ host: "127.0.0.1", port }).on("error", () => {});
  let received = "";
  socket.on("data", (chunk) => received += chunk.toString("latin1"));
  const answer = new Promise((resolve) => socket.on("close", () => resolve(received)));
  await once(socket, "connect");
  socket.write(text);
  return Object.assign(socket, { answer });
}
