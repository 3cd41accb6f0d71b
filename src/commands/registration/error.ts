import { earlyCommand } from "../command.ts";

export const error = earlyCommand({
  name: "ERROR",
  params: { min: 0, max: Infinity },
  help: "ERROR <text>\nSent by a server before it closes a connection. Ignored from clients.",
  run({ ircd, session }) {
    ircd.log.debug(`Ignored ERROR from ${session.address}`);
  },
});
