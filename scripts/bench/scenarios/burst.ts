import { LOOPBACK } from "../load/fleet.ts";
import { type LoadClient, PATIENCE_MS } from "../load/load_client.ts";
import { percentile } from "../load/percentile.ts";
import { join, registerOne } from "../load/populate.ts";
import { probeDuring } from "../load/probe.ts";
import { cpuSeconds } from "../load/process_usage.ts";
import type { Daemon } from "../load/start_daemon.ts";
import type { ProgramName } from "../programs.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";

const PEER = "peer.test";
const HUB = "hub.test";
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
      "up. During the burst a local client sends one PING after another. In the column " +
      "`denircd from denircd`, a second denircd has taken that burst and passes it on.",
    contestants: [
      linking("denircd", full),
      {
        name: `denircd from denircd, ${counted(full * MEMBERS)} users`,
        program: "denircd",
        run: (trial) => measureFromHub(trial, full),
      },
      { ...linking("denircd", tenth), baseline: true },
      linking("ngircd", tenth),
    ],
  };
}

async function measure(trial: Trial, channels: number): Promise<void> {
  const door = await trial.start(linkBlock(PEER));
  const local = await registerOne(trial.fleet, { door, nick: "local" });
  await join(local, "#c0");
  const { peer, sendBurst } = await linkScriptedPeer(trial, door, channels);
  await measureBurst(trial, local, sendBurst);
  await expectCensus(local, channels * MEMBERS + 1, channels);

  await trial.phase("split", () => {
    peer.close();
    return local.expect(/ QUIT /);
  });
  await expectCensus(local, 1, 1);
}

/** The same burst, as a hub that has taken it passes it on to the measured daemon. */
async function measureFromHub(trial: Trial, channels: number): Promise<void> {
  const { fleet, figures } = trial;
  const hub = await trial.startOther(
    `[Global]\nName = ${HUB}\n${linkBlock(PEER)}${linkBlock("irc.test")}`,
  );
  await (await linkScriptedPeer(trial, hub, channels)).sendBurst();
  const remote = await registerOne(fleet, { door: hub, nick: "remote" });
  await join(remote, "#c0");
  const door = await trial.start(
    `${linkBlock(HUB)}Host = ${LOOPBACK}\nPort = ${hub.port}\nPassive = yes\n` +
      "[Operator]\nName = root\nPassword = secret",
  );
  const local = await registerOne(fleet, { door, nick: "local" });
  await join(local, "#c0");
  await local.ask("OPER root secret", / 381 /);

  let hubSeconds = 0;
  await measureBurst(trial, local, async () => {
    const before = cpuSeconds(hub.process.pid);
    local.send(`CONNECT ${HUB}`);
    await remote.expect(/^:local!\S+ JOIN /);
    // The hub queues this message behind its burst.
    remote.send("PRIVMSG local :end");
    await local.expect(/ PRIVMSG local /, 5 * PATIENCE_MS);
    hubSeconds = cpuSeconds(hub.process.pid) - before;
  });
  figures["burst: CPU of the hub that sends it (s)"] = hubSeconds;
  await expectCensus(local, channels * MEMBERS + 2, channels);

  await trial.phase("split", () => local.ask(`DISCONNECT ${HUB}`, / QUIT /));
  await expectCensus(local, 1, 1);
}

function linkBlock(name: string): string {
  return `[Server]\nName = ${name}\nMyPassword = link\nPeerPassword = link\n`;
}

async function linkScriptedPeer(
  { fleet }: Trial,
  door: Daemon,
  channels: number,
): Promise<{ peer: LoadClient; sendBurst: () => Promise<unknown> }> {
  const peer = await fleet.connect(door, PEER);
  await peer.ask(`PASS link 0210-IRC+ bench|1:CLM\r\nSERVER ${PEER} 1 :Peer`, /\bSERVER /);
  const lines = `${burstLines(channels).toArray().join("\r\n")}\r\n:${PEER} PING :${PEER}`;
  return { peer, sendBurst: () => peer.ask(lines, /\bPONG /, 5 * PATIENCE_MS) };
}

async function measureBurst(
  trial: Trial,
  local: LoadClient,
  receive: () => Promise<unknown>,
): Promise<void> {
  const waits = await trial.phase("burst", () => probeDuring(trial.fleet, local, receive()));
  trial.figures["answer during the burst: p50 (ms)"] = percentile(waits, 50);
  trial.figures["answer during the burst: longest (ms)"] = percentile(waits, 100);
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
