import { LIMITS } from "../../protocol/limits.ts";
import { standardReply } from "../../protocol/standard_reply.ts";
import { shownMask } from "../../state/user.ts";
import { command } from "../command.ts";

export const setname = command({
  name: "SETNAME",
  params: { min: 1, max: 1 },
  penalty: 1,
  help: "SETNAME <real name>\nChange your real name.",
  run({ config, session, user, send, commit }, [realname]) {
    const fail = (code: string, text: string): void =>
      send(standardReply(config.global.name, "FAIL", "SETNAME", code, text));
    if (config.options.cloakUserToNick) {
      return fail("CANNOT_CHANGE_REALNAME", "Real names follow nicks on this server");
    }
    if (realname === "" || realname.length > LIMITS.realname) {
      return fail("INVALID_REALNAME", `A real name has 1 to ${LIMITS.realname} bytes`);
    }
    if (realname === user.realname && session.has("setname")) {
      // No change would be told, and the client waits for its confirmation.
      return send({ source: shownMask(user), command: "SETNAME", params: [realname] });
    }
    commit({ kind: "profile", by: user.id, user: user.id, fields: { realname } });
  },
});
