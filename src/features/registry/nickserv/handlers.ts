import type { Answer, ServiceContext } from "../../../commands/command.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { startDate } from "../../../protocol/dates.ts";
import { Failure } from "../../../protocol/failure.ts";
import { foldCase } from "../../../protocol/fold_case.ts";

/** INFO. */
export async function info(context: ServiceContext, name?: ByteString): Promise<Answer> {
  const { ircd, session, user } = context;
  const account = await ircd.accounts!.find(foldCase(name ?? session.login?.name ?? user.nick));
  if (!account) return new Failure("UNKNOWN_ACCOUNT", "That name is not registered");
  context.tell(`Account: ${account.name}`);
  return `Registered: ${startDate(account.created)}`;
}
