import { truncate } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { combinedAway } from "../../sessions/attach.ts";
import { earlyCommand } from "../command.ts";
import { mayShow } from "../screening.ts";

export const away = earlyCommand({
  name: "AWAY",
  params: { min: 0, max: 1 },
  help:
    "AWAY [<text>]\nMark yourself as away: those who write to you get the text. Without one, return.\n" +
    "With several connections, you are away when all of them are.",
  run(context, [text]) {
    const { ircd, session, user, network, reply, commit } = context;
    if (!user && !session.has("draft/pre-away")) return reply(errors.notRegistered());
    if (user && text && !mayShow({ ...context, user }, { kind: "away", text })) return;
    session.away = text ? truncate(text, LIMITS.away) : undefined;
    const local = user && ircd.sessions.byUser.get(user.id);
    if (local) {
      commit({ kind: "away", user: local.id, text: combinedAway(network(), local, session.away) });
    }
    reply(text ? replies.nowAway() : replies.unAway());
  },
});
