import { parseMessage } from "../../src/protocol/parse_message.ts";

export const LABELS = ["batch", "labeled-response"];

/** A registered client with these capabilities. */
export const capable = (server, nick, ...capabilities) => server.user(nick, { capabilities });

/** A line's tags as a plain object. */
export const tagsOf = (line) => Object.fromEntries(parseMessage(line).tags ?? []);

/** The words of the answer to CAP LS. */
export async function offered(client, command = "CAP LS 302") {
  await client.send(command);
  const words = [];
  for (let more = true; more;) {
    const { params } = await client.gets("CAP * LS *");
    words.push(...params.at(-1).split(" "));
    more = params.length === 4;
  }
  return words;
}
