/** Checks that the settings of docs/moderation.md keep a raid from a server's residents. */
import { connect, type Socket } from "node:net";
import { join } from "node:path";
import { Fleet, LOOPBACK } from "../bench/load/fleet.ts";
import type { Room } from "../bench/load/ledger.ts";
import { arrivals, channelsOf, inTurns, joinRooms, register } from "../bench/load/populate.ts";
import { type Daemon, ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";
import { talk } from "../bench/load/talk.ts";

/** What the manual recommends. A test holds the two equal. */
export const RECOMMENDED = {
  settings: "[Limits]\nMaxConnectRate = 10:60\n\n[Options]\nDefaultUserModes = b\n",
  channelModes: "+Mj 3:60",
} as const;

/** The most lines of the bots that one resident may see, and the p99 of residents' messages. */
export const ALLOWED = { lines: 10, p99Ms: 100 } as const;

const RESIDENTS = 500;
const CHANNEL_SIZE = 50;
const MESSAGES_A_SECOND = 100;
const ARRIVAL_MS = 5000;
const RAID_SECONDS = 30;
const REPEAT_MS = 1000;
const SPAM = "this channel has moved, come and join us";

/** The residents come from one address, and make their accounts with a cheap hash. */
const ACCOUNTS = "[Storage]\nDatabase = raid.db\n[Accounts]\nEnabled = yes\nIterations = 4096";
/** The defaults, which hold once they have moved in. */
const THROTTLING = "[Limits]\nMaxPenaltyTime = -1\nMaxConnectionsIP = 5\n";

/** What the residents have lived through. */
export interface RaidFindings {
  /** From how many addresses the daemon has registered a bot. */
  readonly addresses: number;
  readonly linesSent: number;
  /** The most lines of the bots that one resident saw, with their JOINs and QUITs. */
  readonly mostSeen: number;
  readonly latencies: readonly number[];
}

/** Runs a raid in which no moderator steps in. It throws if a resident is dropped or loses a line. */
export async function raid(
  executable: string,
  size: number,
  tell: (news: string) => void,
): Promise<RaidFindings> {
  using fleet = new Fleet();
  const [limits, options] = RECOMMENDED.settings.split("\n\n");
  await using daemon = await startDaemon(ngircdLike(executable), `${ACCOUNTS}\n${options}`);
  tell(`Moving ${RESIDENTS} residents in`);
  const rooms = await moveIn(fleet, daemon);
  await reloadWith(daemon, `${THROTTLING}${limits}\n`);
  const seen = rooms.flatMap(({ members }) => members).map((resident) => {
    const count = { lines: 0 };
    resident.onLine = (line) => void (count.lines += Number(/\bbot\d/.test(line)));
    return count;
  });

  tell(`Raiding with ${size} bots for ${RAID_SECONDS} s`);
  using bots = new Bots(daemon.port, rooms);
  const seats = rooms.flatMap((room) => fleet.ledger.seat(room));
  const [latencies] = await Promise.all([
    talk(fleet, seats, RAID_SECONDS * MESSAGES_A_SECOND, MESSAGES_A_SECOND),
    bots.attack(fleet, size, (RAID_SECONDS - 2) * 1000),
  ]);
  const { output } = daemon.process;
  const [fault] = output.match(/Internal error: .*/) ?? [];
  if (fault) throw new Error(fault);
  const addresses = new Set(
    output.matchAll(/bot\d+!\S+ from (\S+) registered/g).map(([, it]) => it),
  );
  const mostSeen = Math.max(...seen.map(({ lines }) => lines));
  return { addresses: addresses.size, linesSent: bots.linesSent, mostSeen, latencies };
}

async function moveIn(fleet: Fleet, daemon: Daemon): Promise<Room[]> {
  const residents = await register(fleet, arrivals(daemon, RESIDENTS));
  await inTurns(residents, 4, (it) => it.ask("REGISTER * * long-password", /REGISTER SUCCESS/));
  const rooms = channelsOf(residents, CHANNEL_SIZE);
  await joinRooms(rooms.map(({ channel, members }) => ({ channel, members: members.slice(0, 1) })));
  await joinRooms(rooms.map(({ channel, members }) => ({ channel, members: members.slice(1) })));
  for (const { channel, members } of rooms) {
    await members[0]!.ask(`MODE ${channel} ${RECOMMENDED.channelModes}`, / MODE #\S+ \+\w*j/);
  }
  return rooms;
}

async function reloadWith({ folder, process }: Daemon, settings: string): Promise<void> {
  await Deno.writeTextFile(join(folder, "load.conf"), settings, { append: true });
  process.signal("SIGHUP");
  await process.logged(/Configuration reloaded/);
}

/** Guests, each from its own address in 127.1.0.0/16. They go on whatever they are told. */
class Bots implements Disposable {
  linesSent = 0;
  readonly #sockets: Socket[] = [];

  constructor(private readonly port: number, private readonly rooms: readonly Room[]) {}

  /** They arrive over some seconds, each takes its turn once a second, and all hang up at once. */
  async attack(fleet: Fleet, size: number, ms: number): Promise<void> {
    const start = performance.now();
    for (let turn = 0, passed = 0; passed < ms; passed = performance.now() - start) {
      while (this.#sockets.length < size * Math.min(1, passed / ARRIVAL_MS)) this.#arrive();
      for (; turn < size * passed / REPEAT_MS; turn++) this.#repeat(turn % size);
      await fleet.pause(2);
    }
    this[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    for (const socket of this.#sockets.splice(0)) socket.destroy();
  }

  #arrive(): void {
    const index = this.#sockets.length;
    const localAddress = `127.1.${Math.floor(index / 250)}.${index % 250 + 1}`;
    const socket = connect({ host: LOOPBACK, port: this.port, localAddress });
    socket.on("error", () => {}).resume();
    socket.write(`NICK bot${index}\r\nUSER bot 0 * :Bot\r\n`);
    this.#sockets.push(socket);
  }

  #repeat(index: number): void {
    const socket = this.#sockets[index];
    if (!socket?.writable) return;
    const { channel, members } = this.rooms[index % this.rooms.length]!;
    const victim = members[Math.floor(Math.random() * members.length)]!.nick;
    socket.write(
      `JOIN ${channel}\r\nPRIVMSG ${channel} :${SPAM}\r\nPRIVMSG ${victim} :${SPAM}\r\n`,
    );
    this.linesSent += 3;
  }
}
