import type { Ircd } from "../commands/ircd.ts";
import { answerRemote } from "../commands/linking/answer_remote.ts";
import { isupportReplies } from "../commands/queries/isupport.ts";
import type { Links } from "../link/links.ts";

/** Loads the link code, and hands it what it needs of the commands, which it may not import. */
export async function loadLinks(ircd: Ircd, passive: boolean): Promise<Links> {
  const { Links } = await import("../link/links.ts");
  return new Links({
    get config() {
      return ircd.config;
    },
    get store() {
      return ircd.store;
    },
    log: ircd.log,
    live: ircd.live,
    passive,
    isupport: () => isupportReplies(ircd.config),
    answer: (user, message) => answerRemote(ircd, user, message),
    tell: (user, message) => ircd.sessions.byUser.get(user.id)?.write(message),
    countUse: (command, bytes) => ircd.usage.count(command, "remote", bytes),
    reportFault: (error) => ircd.reportFault(error),
  });
}
