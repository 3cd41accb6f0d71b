import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Message, Params } from "../../protocol/message.ts";
import { describePrivilege, type Privilege } from "../../protocol/privileges.ts";
import { hasPrivilege } from "../../state/user.ts";
import type { Answer, Permission, Service, ServiceCommand, ServiceContext } from "../command.ts";

interface Definition<Min extends number> extends Omit<ServiceCommand, "run"> {
  readonly params: ServiceCommand["params"] & { readonly min: Min };
  run(context: ServiceContext, params: Params<Min>): Answer | Promise<Answer>;
}

/** Makes a row, with `params` typed by their least number. */
export function serviceCommand<const Min extends number>(row: Definition<Min>): ServiceCommand {
  return row as ServiceCommand;
}

/** The permission of a command that every user may send. */
export const ANYONE: Permission = { description: "", refuse: () => undefined };

/** The refusal for a session that is not logged in to a built-in account. */
export const ACCOUNT_REQUIRED = new Failure(
  "ACCOUNT_REQUIRED",
  "Log in to an account of this server first",
);

/** The permission of those who are logged in to a built-in account. A PAM login has none. */
export const LOGGED_IN: Permission = {
  description: "For users who are logged in.",
  refuse: ({ session }) => session.login?.id === undefined ? ACCOUNT_REQUIRED : undefined,
};

/** The permission of IRC operators with a privilege. Others don't see such a command in the index. */
export function operatorsWith(privilege: Privilege): Permission {
  const refusal = new Failure(
    "NO_PRIVILEGES",
    `That is for IRC operators with the privilege "${privilege}"`,
  );
  return {
    description: describePrivilege(privilege),
    privilege,
    refuse: ({ user }) => hasPrivilege(user, privilege) ? undefined : refusal,
  };
}

/** The `nick!user@host` from which a service speaks. */
export function serviceMask({ global }: Config, nick: Service["nick"]): ByteString {
  return `${nick}!${nick}@${global.name}`;
}

/** A NOTICE from a service to the user with the nick `to`. */
export function serviceNotice(
  config: Config,
  nick: Service["nick"],
  to: ByteString,
  text: ByteString,
): Message {
  return { source: serviceMask(config, nick), command: "NOTICE", params: [to, text] };
}
