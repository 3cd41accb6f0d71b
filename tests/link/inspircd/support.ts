import { PASSWORD, serverBlock } from "../../support/scripted_peer.ts";

export const SERVICES = serverBlock("services.test", "ServiceMask = *Serv");

export const NICKSERV = "00AAAAAAA";

/** A connection that has greeted in InspIRCd's protocol. */
export async function greet(server, { name = "services.test", password = PASSWORD } = {}) {
  const peer = await server.connect();
  await peer.send("CAPAB START 1202", "CAPAB END", `SERVER ${name} ${password} 0 00A :Services`);
  return peer;
}

/** Services, played line by line, that have NickServ and offer PLAIN. */
export async function linkServices(server) {
  const peer = await greet(server);
  const burst = await peer.until(":0DN ENDBURST");
  /** Sends lines, and gives what has come by the time that they have run. */
  const does = async (...lines) => {
    await peer.send(...lines, "PING 0DN");
    return (await peer.until(":0DN PONG 0DN 00A")).slice(0, -1);
  };
  await does(
    `UID ${NICKSERV} 1 NickServ services.test services.test services 0 1 +io :Nicks`,
    "METADATA * saslmechlist :PLAIN",
  );
  return Object.assign(peer, { burst, does });
}

/** Starts PLAIN for a client, and gives the id under which services then see it. */
export async function startPlain(client, services, response = "\0alice\0secret") {
  await client.send("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa(response)}`);
  const uid = (await services.until("ENCAP 00A SASL * S PLAIN")).at(-1).split(" ")[4];
  await services.send(saslLine(uid, "C +"));
  await services.until(`* SASL ${uid} ${NICKSERV} C ${btoa(response)}`);
  return uid;
}

export const saslLine = (uid, rest) => `ENCAP * SASL ${NICKSERV} ${uid} ${rest}`;

/** Connects a client that services log in to an account, and gives it with its id. */
export async function logIn(server, services, account, nick = account, wanted = "batch") {
  const client = await server.connect();
  const uid = await startPlain(client, services);
  await services.send(`METADATA ${uid} accountname :${account}`, saslLine(uid, "D S"));
  await client.until("903 *");
  await client.send(`CAP REQ :${wanted}`, `NICK ${nick}`, "USER u 0 * :U", "CAP END");
  await client.until("001 *");
  await client.drain();
  return Object.assign(client, { uid });
}

/** What CAP LS 302 offers to a client, which may still be connecting. */
export async function capabilities(client) {
  return (await client.does("CAP LS 302", "CAP LIST").until("CAP * LIST *")).join("\n");
}
