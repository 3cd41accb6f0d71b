import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { type ModeChange, parseUserModes } from "../../protocol/mode_changes.ts";
import { USER_MODE, USER_MODES } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { refuseUserMode } from "../../rules/changing_modes.ts";
import { cloakForModeX } from "../../rules/cloaks.ts";
import { findUser } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Context } from "../context.ts";
import { usePrivilege } from "../privileges.ts";

export function userMode(context: Context, nick: ByteString, params: ByteString[]): void {
  const { network, user, reply } = context;
  const target = findUser(network(), nick);
  if (!target) return reply(errors.noSuchNick(nick));
  if (target.id !== user.id) return reply(errors.usersDontMatch());
  if (params[0] === undefined) return reply(replies.userModeIs(user.modes));
  if (!/^[+-]/.test(params[0])) return reply(errors.malformedUserMode());
  changeOwnModes(context, parseUserModes(params).slice(0, LIMITS.modeChanges));
}

function changeOwnModes(context: Context, wanted: readonly ModeChange[]): void {
  const { config, user, reply, commit } = context;
  const changes = wanted.filter((change) => {
    const refusal = refuseUserMode(user, change, config);
    const privilege = USER_MODES.get(change.mode)?.privilege;
    if (refusal) reply(refusal);
    else if (change.add && privilege) usePrivilege(context, privilege, `MODE +${change.mode}`);
    return !refusal;
  });
  if (
    user.cloak === undefined && changes.some(({ add, mode }) => add && mode === USER_MODE.cloaked)
  ) {
    const fields = { cloak: cloakForModeX(user, config) };
    commit({ kind: "profile", by: THIS_SERVER, user: user.id, fields });
  }
  commit({ kind: "userModes", by: user.id, user: user.id, changes });
}
