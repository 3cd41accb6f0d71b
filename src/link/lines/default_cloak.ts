import type { ByteString } from "../../protocol/bytes.ts";
import { cloakForModeX } from "../../rules/cloaks.ts";
import { isLocal, serverOf } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import type { LinkContext } from "../command.ts";

/** What mode `x` shows of a user for whom nobody has named a cloak. */
export function defaultCloak({ host, network }: LinkContext, user: User): ByteString {
  return isLocal(user) ? cloakForModeX(user.host, host.config) : serverOf(network(), user).name;
}
