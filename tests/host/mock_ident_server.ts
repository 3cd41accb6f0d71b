import { createServer } from "node:net";

/** An IDENT server on loopback. `respond` gets the queried ports, as text, and the socket. */
export async function mockIdentServer(respond) {
  const queries = [];
  const server = createServer((socket) => {
    socket.on("error", () => {}).once("data", (query) => {
      queries.push({ from: socket.remoteAddress, text: String(query) });
      respond(String(query).trim(), socket);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    port: server.address().port,
    queries,
    [Symbol.asyncDispose]: () => new Promise((resolve) => server.close(resolve)),
  };
}

export const identifiesAs = (user) => (ports, socket) =>
  socket.end(`${ports} : USERID : UNIX : ${user}\r\n`, "latin1");
