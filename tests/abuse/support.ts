import { PASSWORD } from "../support/scripted_peer.ts";

export const numbered = (prefix, length) => Array.from({ length }, (_, index) => prefix + index);

/** A connection that reads nothing until its `listen` is called. */
async function deafConnection(server, ...lines) {
  const conn = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
  const { promise: listening, resolve: listen } = Promise.withResolvers();
  const client = server.adopt({
    read: (buffer) => listening.then(() => conn.read(buffer)),
    write: (bytes) => conn.write(bytes),
    close() {
      listen();
      conn.close();
    },
  });
  await client.send(...lines);
  return Object.assign(client, { listen });
}

export function deafClient(server, nick, ...lines) {
  return deafConnection(server, `NICK ${nick}`, `USER ${nick} 0 * :Deaf`, ...lines);
}

export function deafPeer(server, name) {
  return deafConnection(server, `PASS ${PASSWORD} 0210-IRC+ deaf|1:CL P`, `SERVER ${name} 1 :Deaf`);
}
