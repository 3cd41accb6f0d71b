import { type LoadClient, PATIENCE_MS } from "../load/load_client.ts";
import { percentile } from "../load/percentile.ts";
import { join, registerOne } from "../load/populate.ts";
import { probeDuring } from "../load/probe.ts";
import type { ProgramName } from "../programs.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";

const PEER = "peer.test";
const MEMBERS = 10;

export function burst(scale: Scale): Scenario {
  const linking = (program: ProgramName, channels: number): Contestant => ({
    name: `${program}, ${counted(channels * MEMBERS)} users`,
    program,
    run: (trial) => measure(trial, channels),
  });
  const [full, tenth] = [scale(5000), scale(500, 1)];
  return {
    description: `A scripted server links, sends its users in channels of ${MEMBERS}, and hangs ` +
      "up. During the burst a local client sends one PING after another.",
    contestants: [
      linking("denircd", full),
      { ...linking("denircd", tenth), baseline: true },
      linking("ngircd", tenth),
    ],
  };
}

async function measure(trial: Trial, channels: number): Promise<void> {
  const { fleet, figures } = trial;
  const door = await trial.start(`[Server]\nName = ${PEER}\nMyPassword = in\nPeerPassword = out`);
  const local = await registerOne(fleet, { door, nick: "local" });
  await join(local, "#c0");
  const peer = await fleet.connect(door, PEER);
  await peer.ask(`PASS in 0210-IRC+ bench|1:CLM\r\nSERVER ${PEER} 1 :Peer`, /\bSERVER /);
  const lines = `${burstLines(channels).toArray().join("\r\n")}\r\n:${PEER} PING :${PEER}`;

  const waits = await trial.phase("burst", () => {
    return probeDuring(fleet, local, peer.ask(lines, /\bPONG /, 5 * PATIENCE_MS));
  });
  figures["answer during the burst: p50 (ms)"] = percentile(waits, 50);
  figures["answer during the burst: longest (ms)"] = percentile(waits, 100);
  await expectCensus(local, channels * MEMBERS + 1, channels);

  await trial.phase("split", () => {
    peer.close();
    return local.expect(/ QUIT /);
  });
  await expectCensus(local, 1, 1);
}

function* burstLines(channels: number): Generator<string> {
  for (let user = 0; user < channels * MEMBERS; user++) {
    yield `:${PEER} NICK r${user} 1 user${user} host${user}.test 1 + :Remote user ${user}`;
  }
  for (let channel = 0; channel < channels; channel++) {
    const nicks = Array.from({ length: MEMBERS }, (_, seat) => `r${seat * channels + channel}`);
    yield `:${PEER} NJOIN #c${channel} :@${nicks.join(",")}`;
  }
}

async function expectCensus(client: LoadClient, users: number, channels: number): Promise<void> {
  const answers = await Promise.all([client.ask("LUSERS", / 251 /), client.expect(/ 254 /)]);
  // The daemon's own &SERVER counts as a channel.
  if (answers[0].includes(` ${users} users`) && answers[1].includes(` ${channels + 1} :`)) return;
  throw new Error(`Expected ${users} users in ${channels} channels:\n${answers.join("\n")}`);
}
