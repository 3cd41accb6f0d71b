import * as errors from "../../protocol/numerics/errors.ts";
import { earlyCommand } from "../command.ts";

export const pass = earlyCommand({
  name: "PASS",
  params: { min: 1, max: 4 },
  help: "PASS <password>\nGive the password for this connection, before NICK and USER.",
  run({ session: { registration }, reply }, params) {
    const started = registration?.nick ?? registration?.userLine ?? registration?.password;
    if (!registration || started !== undefined) return reply(errors.alreadyRegistered());
    registration.password = params[0];
    registration.pass = params;
  },
});
