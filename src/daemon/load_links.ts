import type { Ircd } from "../commands/ircd.ts";
import { RemoteQueries } from "../commands/linking/answer_remote.ts";
import { isupportReplies } from "../commands/queries/isupport.ts";
import { refuseContact } from "../commands/screening.ts";
import { inIsupportBatch } from "../delivery/isupport_batch.ts";
import type { Links } from "../link/links.ts";

/** Loads the link code, and hands it what it needs of the commands, which it may not import. */
export async function loadLinks(ircd: Ircd, passive: boolean): Promise<Links> {
  const { Links } = await import("../link/links.ts");
  const remoteQueries = new RemoteQueries(ircd);
  return new Links({
    get config() {
      return ircd.config;
    },
    clock: ircd.clock,
    log: ircd.log,
    live: ircd.live,
    passive,
    isupport: () => isupportReplies(ircd.config, ircd.features),
    answer: (user, message) => remoteQueries.answer(user, message),
    afterAnswers: (user, work) => remoteQueries.afterAnswers(user, work),
    tell: (user, message) => {
      const local = ircd.sessions.byUser.get(user.id);
      for (const session of local?.addresseesOf(message, ircd.clock.now()) ?? []) {
        const isIsupport = message.command === "005";
        const lines = isIsupport ? inIsupportBatch([message], session.capabilities) : [message];
        for (const line of lines) session.write(line);
      }
    },
    refuseContact: (contact) => refuseContact({ ircd }, contact),
    countUse: (command, bytes) => ircd.usage.count(command, "remote", bytes),
    reportFault: (error) => ircd.reportFault(error),
  });
}
