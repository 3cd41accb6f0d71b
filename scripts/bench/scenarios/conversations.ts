import type { ProgramName } from "../programs.ts";
import { type Contestant, type Scale, type Scenario, sideBySide } from "../scenario.ts";
import { converse, describeLoad, type Load } from "./converse.ts";

export const HISTORY_ON = "[Storage]\nDatabase = load.db\n[History]\nEnabled = yes";

/** From an old client to a new one. Each of the first four gets other bytes for one message. */
const AUDIENCE = [
  "",
  "server-time",
  "message-tags",
  "server-time message-tags",
  "server-time message-tags account-tag batch labeled-response extended-join multi-prefix",
];

/** Runs a load on a daemon with these settings. */
export function running(load: Load, settings?: string): Contestant["run"] {
  return async (trial) => await converse(trial, await trial.start(settings), load);
}

function contest(load: Load, ...others: ProgramName[]): Scenario {
  const contestants = sideBySide(running(load), ...others);
  return { description: `${describeLoad(load)}.`, contestants };
}

export function fanoutLoad(scale: Scale): Load {
  return { clients: scale(1000), channelSize: scale(1000), messages: scale(20_000) };
}

export function chatLoad(scale: Scale): Load {
  return { clients: scale(100, 1) * 50, channelSize: 50, messages: scale(5000), rate: 500 };
}

export function fanout(scale: Scale): Scenario {
  return contest(fanoutLoad(scale));
}

export function chat(scale: Scale): Scenario {
  return contest(chatLoad(scale), "floor");
}

export function direct(scale: Scale): Scenario {
  return contest({ clients: scale(10_000), messages: scale(100_000) }, "floor");
}

export function crowd(scale: Scale): Scenario {
  return contest({ clients: scale(4000), channelSize: scale(4000), messages: 100 });
}

export function history(scale: Scale): Scenario {
  const load = chatLoad(scale);
  return {
    description: "The load of `chat`, with every message stored in SQLite.",
    contestants: [
      { name: "history on", program: "denircd", run: running(load, HISTORY_ON) },
      { name: "history off", program: "denircd", baseline: true, run: running(load) },
    ],
  };
}

export function mixed(scale: Scale): Scenario {
  const load = fanoutLoad(scale);
  return {
    description: `The load of \`fanout\`, with ${AUDIENCE.length} different sets of capabilities.`,
    contestants: [
      { name: "mixed", program: "denircd", run: running({ ...load, capabilities: AUDIENCE }) },
      { name: "no capabilities", program: "denircd", baseline: true, run: running(load) },
    ],
  };
}
