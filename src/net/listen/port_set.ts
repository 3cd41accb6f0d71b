import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import { formatEndpoint } from "../stream.ts";
import { type Acceptor, BACKLOG, DenoAcceptor } from "./acceptor.ts";
import type { Service } from "./services.ts";

export interface OpenPort {
  acceptor: Acceptor;
  service: Service;
}

/**
 * Moves from the open ports to the wanted ones, and returns those. Ports that need no new socket
 * stay open. If it throws, `current` is open as before, though perhaps on new acceptors.
 */
export async function changePorts(
  current: readonly OpenPort[],
  wanted: readonly Service[],
  log: Log,
): Promise<OpenPort[]> {
  const unused = new Set(current);
  const next: OpenPort[] = [];
  const fresh: OpenPort[] = [];
  const displaced: OpenPort[] = [];
  const missing: string[] = [];

  async function provide(service: Service): Promise<void> {
    const previous = [...unused].find((open) => isSamePort(open.service, service));
    if (previous) {
      unused.delete(previous);
      return void next.push({ acceptor: previous.acceptor, service });
    }
    const { port } = service;
    const inTheWay = service.address === "::" && unused.size > 0 && !hasIPv6() ? [] : unused;
    for (const open of inTheWay) {
      if (open.acceptor.bound.port !== port || !overlap(open.service, service)) continue;
      unused.delete(open);
      displaced.push(open);
      await open.acceptor.close();
    }
    try {
      const opened = { acceptor: listen(service, port, log), service };
      fresh.push(opened);
      next.push(opened);
    } catch (error) {
      const fault = `Can't listen on ${formatEndpoint(service)}: ${reasonOf(error)}`;
      if (!hostLacksAddress(error)) throw new Error(fault, { cause: error });
      if (!service.fallback?.length) missing.push(fault);
      for (const address of service.fallback ?? []) {
        await provide({ ...service, address, fallback: undefined });
      }
    }
  }

  try {
    for (const service of wanted) await provide(service);
    if (next.length === 0) throw new Error(missing[0] ?? "There is no address to listen on");
  } catch (error) {
    for (const { acceptor } of fresh) await acceptor.close();
    for (const open of displaced) reopen(open, log);
    throw error;
  }
  // As in ngIRCd, an address that this host doesn't have costs only its own sockets.
  for (const fault of missing) log.warn(fault);
  for (const { acceptor } of unused) await acceptor.close();
  return next;
}

function listen({ address }: Service, port: number, log: Log): Acceptor {
  return new DenoAcceptor(Deno.listen({ hostname: address, port, tcpBacklog: BACKLOG }), log);
}

function reopen(open: OpenPort, log: Log): void {
  const { bound } = open.acceptor;
  try {
    open.acceptor = listen(open.service, bound.port, log);
  } catch (error) {
    log.error(`Can't listen on ${formatEndpoint(bound)} again: ${reasonOf(error)}`);
  }
}

function isSamePort(a: Service, b: Service): boolean {
  const sameRole = a.tls === b.tls && a.websocket === b.websocket && a.web === b.web &&
    a.proxied === b.proxied;
  return a.address === b.address && a.port === b.port && (a.port !== 0 || sameRole);
}

/** Whether the two addresses can't be bound on one port at the same time. */
function overlap({ address: a }: Service, { address: b }: Service): boolean {
  const covers = (wide: string, other: string) =>
    wide === "::" || (wide === "0.0.0.0" && !other.includes(":"));
  return a === b || covers(a, b) || covers(b, a);
}

/** Asked first, so that a host without it doesn't close its IPv4 ports to try `::` at each reload. */
function hasIPv6(): boolean {
  try {
    Deno.listen({ hostname: "::", port: 0 }).close();
    return true;
  } catch (error) {
    return !hostLacksAddress(error);
  }
}

/** A kernel without IPv6 fails with an error that has no class of its own. */
function hostLacksAddress(error: unknown): boolean {
  return error instanceof Deno.errors.AddrNotAvailable ||
    /address family|protocol not/i.test(reasonOf(error));
}
