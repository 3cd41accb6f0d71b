import { truncate } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { splitDevice } from "../../sessions/login.ts";
import { refuse } from "../../sessions/refuse.ts";
import { earlyCommand } from "../command.ts";
import { completeRegistration } from "./complete_registration.ts";

const LOGIN_NAME = /^[A-Za-z0-9+._-][A-Za-z0-9+._@-]*$/;

export const user = earlyCommand({
  name: "USER",
  params: { min: 0, max: Infinity },
  help:
    "USER <user name> <unused> <unused> <real name>\nIntroduce yourself, once, when connecting.",
  run(context, params) {
    const { ircd, session, reply } = context;
    const { registration } = session;
    if (!registration || registration.userLine) return reply(errors.alreadyRegistered());
    const [name = "", , , realname] = params;
    if (params.length !== 4 || !realname) return reply(errors.needMoreParams("USER"));
    if (!LOGIN_NAME.test(name)) {
      return refuse(ircd, session, "invalid user name", "Invalid user name");
    }
    registration.userLine = { name, realname: truncate(realname, LIMITS.realname) };
    // For logins that can't name a device themselves, such as those by linked services.
    session.device ??= splitDevice(name).device;
    return completeRegistration(context);
  },
});
