import assert from "node:assert/strict";
import { parseMessage } from "../../src/protocol/parse_message.ts";
import { changeProfile } from "../support/change_profile.ts";
import { startServer } from "../support/server.ts";

export const READER = [
  ...["batch", "message-tags", "server-time", "echo-message"],
  ...["draft/chathistory", "draft/message-redaction"],
];

export const withHistory = (extra = "") => (folder) =>
  `[Storage]\nDatabase = ${folder}/denircd.db\n[History]\nEnabled = yes\n${extra}`;

export const startWithHistory = (extra, options) => startServer(withHistory(extra), options);

export function reader(server, nick, ...more) {
  return server.user(nick, { capabilities: [...READER, ...more] });
}

/** A reader who is logged in, whoever vouched for that. */
export async function accountHolder(server, nick, account = nick, ...more) {
  const client = await reader(server, nick, ...more);
  changeProfile(server, nick, { account, accountId: `$${account}` });
  await client.drain();
  return client;
}

/** Sends a message, and gives its echo. */
export async function say(client, target, text) {
  const lines = await client.does(`PRIVMSG ${target} :${text}`).until(`PRIVMSG * :${text}`);
  const { tags } = parseMessage(lines.at(-1));
  return { line: lines.at(-1), msgid: tags.get("msgid"), time: tags.get("time") };
}

/** The lines of the batch that answers a CHATHISTORY, as they would be outside it. */
export async function history(client, query) {
  await client.drain();
  const lines = await client.does(`CHATHISTORY ${query}`);
  const start = lines.findIndex((line) => / BATCH \+\S+ (draft\/)?chathistory/.test(line));
  assert(start >= 0, `no batch for "${query}":\n${lines.join("\n")}`);
  const reference = parseMessage(lines[start]).params[0].slice(1);
  const end = lines.findIndex((line) => line.endsWith(` BATCH -${reference}`));
  return lines.slice(start + 1, end).map((line) =>
    line.replace(`@batch=${reference};`, "@").replace(`@batch=${reference} `, "")
  );
}

export async function texts(client, query) {
  return (await history(client, query)).map((line) => parseMessage(line).params.at(-1));
}
