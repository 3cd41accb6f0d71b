import { truncate } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { command } from "../command.ts";

export const away = command({
  name: "AWAY",
  params: { min: 0, max: 1 },
  help:
    "AWAY [<text>]\nMark yourself as away: those who write to you get the text. Without one, return.",
  run({ user, reply, commit }, [text]) {
    commit({ kind: "away", user: user.id, text: text ? truncate(text, LIMITS.away) : undefined });
    reply(text ? replies.nowAway() : replies.unAway());
  },
});
