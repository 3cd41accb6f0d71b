import { Failure } from "../../protocol/failure.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { silencingChannel } from "../../rules/channel_lists.ts";
import { shownMask } from "../../state/user.ts";
import { command } from "../command.ts";
import { askWithBothHosts } from "../own_hosts.ts";
import { usePrivilege } from "../privileges.ts";
import { mayShow } from "../screening.ts";
import { fail } from "../standard_replies.ts";

export const setname = command({
  name: "SETNAME",
  params: { min: 1, max: 1 },
  penalty: 1,
  help: "SETNAME <real name>\nChange your real name.",
  run(context, [realname]) {
    const { config, session, user, send, commit } = context;

    const silencing = askWithBothHosts(context, (it) => silencingChannel(context.network(), it));
    if (silencing && !usePrivilege(context, "channels", "SETNAME")) {
      const text = `Cannot change real name while banned on ${silencing.name}`;
      return fail(context, "SETNAME", new Failure("CANNOT_CHANGE_REALNAME", text));
    }
    if (config.options.cloakUserToNick) {
      return fail(
        context,
        "SETNAME",
        new Failure("CANNOT_CHANGE_REALNAME", "Real names follow nicks on this server"),
      );
    }
    if (realname === "" || realname.length > LIMITS.realname) {
      return fail(
        context,
        "SETNAME",
        new Failure("INVALID_REALNAME", `A real name has 1 to ${LIMITS.realname} bytes`),
      );
    }
    if (realname === user.realname && session.has("setname")) {
      // No change would be told, and the client waits for its confirmation.
      return send({ source: shownMask(user), command: "SETNAME", params: [realname] });
    }
    if (!mayShow(context, { kind: "realname", text: realname })) return;
    commit({ kind: "profile", by: user.id, user: user.id, fields: { realname } });
  },
});
