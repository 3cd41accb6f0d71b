import type { Config } from "../../config/config.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { query } from "../command.ts";
import { OF_A_SERVER } from "./about_server.ts";

export const motd = query({
  name: "MOTD",
  ...OF_A_SERVER,
  penalty: 3,
  help: "MOTD [<server>]\nShow a server's message of the day.",
  run: ({ config, stream }) => stream(motdReplies(config)),
});

export function* motdReplies({ motd, global }: Config): Generator<Numeric> {
  if (!motd?.length) return yield errors.noMotd();
  yield replies.motdStart(global.name);
  for (const line of motd) yield replies.motdLine(line);
  yield replies.endOfMotd();
}
