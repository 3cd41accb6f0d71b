import * as errors from "../../protocol/numerics/errors.ts";
import { earlyCommand } from "../command.ts";

export const pass = earlyCommand({
  name: "PASS",
  params: { min: 1, max: 4 },
  help: "PASS <password>\nGive the password for this connection, before NICK and USER.",
  run({ session: { registration }, reply }, [password]) {
    const started = registration?.nick ?? registration?.login ?? registration?.password;
    if (!registration || started !== undefined) return reply(errors.alreadyRegistered());
    registration.password = password;
  },
});
