import * as errors from "../../protocol/numerics/errors.ts";
import { query } from "../command.ts";

export const summon = query({
  name: "SUMMON",
  params: { min: 0, max: Infinity },
  help: "SUMMON <user>\nAlways refused: it would write to a terminal of the server's host.",
  run: ({ reply }) => reply(errors.summonDisabled()),
});

export const users = query({
  name: "USERS",
  params: { min: 0, max: Infinity },
  help: "USERS\nAlways refused: it would list those logged in to the server's host.",
  run: ({ reply }) => reply(errors.usersDisabled()),
});
