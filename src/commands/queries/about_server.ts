import type { ByteString } from "../../protocol/bytes.ts";
import { longDate, startDate } from "../../protocol/dates.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { RELEASE, SOFTWARE, VERSION } from "../../protocol/version.ts";
import { query } from "../command.ts";
import type { Context } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import { isupportReplies, sendIsupport } from "./isupport.ts";

/** Queries whose only parameter is the server that is to answer. */
export const OF_A_SERVER = { params: { min: 0, max: 1 }, serverParam: () => 0 } as const;

const RUNTIME = `Deno-${Deno.version.deno}-${Deno.build.target}`;

export const admin = query({
  name: "ADMIN",
  ...OF_A_SERVER,
  penalty: 1,
  help: "ADMIN [<server>]\nShow who runs a server.",
  run({ config: { global }, reply }) {
    reply(replies.adminMe(global.name));
    reply(replies.adminLocation(global.adminInfo1));
    reply(replies.adminOrganisation(global.adminInfo2));
    reply(replies.adminEmail(global.adminEMail));
  },
});

export const info = query({
  name: "INFO",
  ...OF_A_SERVER,
  penalty: 2,
  help: "INFO [<server>]\nShow a server's software, and since when it has been running.",
  run({ ircd, reply }) {
    reply(replies.info(`${SOFTWARE} ${VERSION}-${RUNTIME}`));
    reply(replies.info(`On-line since ${startDate(ircd.started)}`));
    reply(replies.endOfInfo());
  },
});

export const time = query({
  name: "TIME",
  ...OF_A_SERVER,
  penalty: 2,
  help: "TIME [<server>]\nShow a server's local time.",
  run: ({ ircd, config, reply }) =>
    reply(replies.time(config.global.name, longDate(ircd.clock.now()))),
});

export const version = query({
  name: "VERSION",
  ...OF_A_SERVER,
  penalty: 1,
  help: "VERSION [<server>]\nShow a server's version and what it supports.",
  run(context) {
    const { ircd, config, reply } = context;
    reply(replies.version(versionAndLevel(ircd), config.global.name, RUNTIME));
    const lines = isupportReplies(config, ircd.features);
    // A remote asker's own server puts them in a batch.
    if ("session" in context) sendIsupport(context as Context, lines);
    else lines.forEach(reply);
  },
});

/** The version, a dot, and `1` in debug mode. */
export function versionAndLevel({ debug }: Ircd): ByteString {
  return `${RELEASE}.${debug ? "1" : ""}`;
}
