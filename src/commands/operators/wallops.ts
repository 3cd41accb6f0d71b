import { command } from "../command.ts";

export const wallops = command({
  name: "WALLOPS",
  params: { min: 1, max: 1 },
  privilege: "announce",
  help: "WALLOPS <text>\nWrite to every user who has mode w.",
  run: ({ user, commit }, [text]) => commit({ kind: "wallops", by: user.id, text }),
});
