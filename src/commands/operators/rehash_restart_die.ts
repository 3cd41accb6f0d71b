import { reasonOf } from "../../log/error_text.ts";
import { fromText, type Text, toText } from "../../protocol/bytes.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";

export const rehash = command({
  name: "REHASH",
  params: { min: 0, max: 0 },
  privilege: "server",
  help: "REHASH\n" +
    "Reload the configuration. If that fails, nothing changes.\n" +
    "Users stay connected, unless a new [Ban] matches them.",
  async run(context) {
    logUse(context, "REHASH");
    context.reply(replies.rehashing());
    const warnings: Text[] = [];
    const failure = await context.ircd.reload((warning) => warnings.push(warning));
    if (failure) return context.reply(replies.notice(`Reload failed: ${fromText(failure)}`));
    await context.stream(warnings.map((it) => replies.notice(`Warning: ${fromText(it)}`)));
  },
});

export const restart = command({
  name: "RESTART",
  params: { min: 0, max: 0 },
  privilege: "server",
  help: "RESTART\n" +
    "Close all connections, and start the server anew. Refused while the database is failing.",
  async run(context) {
    const { ircd, reply } = context;
    logUse(context, "RESTART");
    // The daemon doesn't start without its database, and waiting writes would be lost.
    try {
      await ircd.tryNewDatabase();
    } catch (error) {
      const refusal = `RESTART refused: ${(error as Error).message}`;
      // This level stays out of &SERVER, where anyone could read the database's address.
      ircd.log.info(refusal);
      return reply(replies.notice(fromText(refusal)));
    }
    try {
      await Promise.all(ircd.features.active.map((feature) => feature.flush?.()));
    } catch (error) {
      const refusal = `RESTART refused, as the store is failing: ${reasonOf(error)}`;
      ircd.log.warn(refusal);
      return reply(replies.notice(fromText(refusal)));
    }
    ircd.stop("restart");
  },
});

export const die = command({
  name: "DIE",
  params: { min: 0, max: 1 },
  privilege: "server",
  help: "DIE [<text>]\nShut the server down, sending the text to its users first.",
  run(context, [text]) {
    const { ircd, config, network } = context;
    logUse(context, "DIE");
    for (const session of text ? ircd.sessions.all : []) {
      if (session.registration) continue;
      session.write(
        addressed(config.global.name, session.nickIn(network()), replies.notice(text!)),
      );
    }
    ircd.stop("exit");
  },
});

function logUse({ ircd, user }: Context, name: string): void {
  ircd.log.notice(`Got ${name} command from "${toText(user.nick)}" ...`);
}
