import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { serverOf } from "../../state/network.ts";
import { servicesParty } from "../../store/conversation.ts";
import type { LinkContext } from "../command.ts";

/**
 * The id of an account that the configured services announce: the source's server, or the link,
 * has a [Server] block with a ServiceMask. From anyone else the name is only shown.
 */
export function vouchedAccountId(
  { host, link, source, network }: LinkContext,
  account: ByteString,
): ByteString | undefined {
  const announcers = [serverOf(network(), source).name, link.server.name];
  const trusted = host.config.servers.some(({ name, serviceMask }) =>
    serviceMask.length > 0 && announcers.some((announcer) => sameName(announcer, name))
  );
  return trusted ? servicesParty(foldCase(account), account).id : undefined;
}
