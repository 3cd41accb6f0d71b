import type { Fleet } from "../bench/load/fleet.ts";
import { type LoadClient, numeric } from "../bench/load/load_client.ts";
import { inTurns } from "../bench/load/populate.ts";
import { logIn } from "./accounts.ts";
import type { Server } from "./chain.ts";
import { LOGINS_AT_ONCE } from "./move_in.ts";
import type { Residents } from "./residents.ts";

const CAPABILITIES = "batch server-time message-tags draft/chathistory";
const PAGE = 500;

/**
 * A further device of one member of each channel on this server reads the whole history. It throws
 * unless each resident's message is there once. Gives the number of those messages.
 */
export async function checkHistory(
  fleet: Fleet,
  residents: Residents,
  server: Server,
): Promise<number> {
  const channels = residents.channelsOn(server);
  await inTurns(channels, LOGINS_AT_ONCE, async ({ channel, nick, messages }) => {
    const reader = await fleet.connect(server.doors.tls, nick);
    await Promise.all([reader.expect(numeric(366)), logIn(reader, CAPABILITIES, "reader")]);
    const marks = await readMarks(reader, channel);
    const distinct = new Set(marks).size;
    if (marks.length !== messages || distinct !== messages) {
      throw new Error(
        `The history of ${channel} on ${server.name} has ${marks.length} messages, ` +
          `${distinct} of them distinct, and ${messages} were said`,
      );
    }
    await reader.quit();
  });
  return channels.reduce((sum, { messages }) => sum + messages, 0);
}

/** Pages back through a channel's history, and gives the mark of each message that has one. */
async function readMarks(reader: LoadClient, channel: string): Promise<string[]> {
  const marks: string[] = [];
  for (let selection = `LATEST ${channel} *`;;) {
    const page: string[] = [];
    reader.onLine = (line) => /^@\S*batch=\S+ \S+ PRIVMSG /.test(line) && page.push(line);
    const end = await reader.ask(`CHATHISTORY ${selection} ${PAGE}`, / BATCH :?-| FAIL /);
    if (end.includes(" FAIL ")) throw new Error(end);
    if (page.length === 0) return marks;
    marks.push(...page.flatMap((line) => line.match(/=\d+$/) ?? []));
    selection = `BEFORE ${channel} ${/msgid=[^; ]+/.exec(page[0]!)![0]}`;
  }
}
