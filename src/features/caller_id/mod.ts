import { command } from "../../commands/command.ts";
import type { Feature } from "../../commands/feature.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import type { CallerId } from "./caller_id.ts";

/** User mode `g` with its accept lists. It needs no key, and starts when it is first used. */
export const callerId: Feature<CallerId> = {
  name: "Caller-ID",
  isOn: () => true,
  demand: {
    // An account may have stored the mode.
    byConfig: ({ accounts }) => accounts.enabled,
    byUserMode: USER_MODE.callerId,
  },
  load: () => import("./caller_id.ts"),
  isupport: () => [`CALLERID=${USER_MODE.callerId}`],
  commands: [
    command({
      name: "ACCEPT",
      params: { min: 1, max: 1 },
      penalty: 1,
      help: "ACCEPT [-]<nick>[,...] | *\n" +
        "Let someone write to you and invite you while you have user mode g. A minus takes them\n" +
        "off your list, and * shows it. If they are logged in, their account is accepted.",
      run: (context, [names]) => context.ircd.features.running(callerId).accept(context, names),
    }),
  ],
};
