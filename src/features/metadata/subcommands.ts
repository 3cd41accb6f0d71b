import type { EarlyContext } from "../../commands/context.ts";
import { sendPaced } from "../../commands/pace.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Failure } from "../../protocol/failure.ts";
import { splitWords } from "../../protocol/lists.ts";
import {
  isProfileKey,
  isProfileValue,
  PROFILE_LIMITS,
  type ProfileEntry,
} from "../../protocol/profile_keys.ts";
import { channelsOf, findUser } from "../../state/network.ts";
import type { Editor } from "./editor.ts";
import { REFUSALS, type Wording } from "./replies.ts";
import type { Subscribers } from "./subscribers.ts";
import { mayChange, mayRead, mayRemove, type Target } from "./targets.ts";

/** One METADATA command, whose target has been found. */
interface Request {
  readonly context: EarlyContext;
  readonly target: Target;
  readonly params: readonly ByteString[];
  readonly wording: Wording;
  readonly editor: Editor;
  readonly subscribers: Subscribers;
}

interface Subcommand {
  readonly min: number;
  readonly max: number;
  run(request: Request): Failure | void | Promise<Failure | void>;
}

/** The subcommands of METADATA, each with the number of its parameters. */
export const SUBCOMMANDS: ReadonlyMap<ByteString, Subcommand> = new Map(Object.entries({
  GET: { min: 1, max: Infinity, run: get },
  LIST: { min: 0, max: 0, run: list },
  SYNC: { min: 0, max: 0, run: sync },
  SET: { min: 1, max: 2, run: set },
  CLEAR: { min: 0, max: 0, run: clear },
  SUB: { min: 1, max: Infinity, run: subscribe },
  UNSUB: { min: 1, max: Infinity, run: unsubscribe },
  SUBS: { min: 0, max: 0, run: listSubscriptions },
}));

function refuseReading({ context, target }: Request): Failure | undefined {
  if (mayRead(context, target)) return undefined;
  return REFUSALS.permission(target.name, "*", "Only its members can read that");
}

function refuseChanging(
  { context, target }: Request,
  [key, value]: ProfileEntry,
): Failure | undefined {
  const isAllowed = value === undefined
    ? mayRemove(context, target, key)
    : mayChange(context, target);
  if (isAllowed) return undefined;
  const why = target.channel ? "You are no channel operator" : "You can set only your own keys";
  return REFUSALS.permission(target.name, key, why);
}

/** Keys may also come as one last parameter, with spaces between them. */
function keysIn({ params }: Request): Set<ByteString> {
  return new Set(params.flatMap(splitWords));
}

function sendValues({ context, target, wording }: Request, entries: Iterable<ProfileEntry>): void {
  const lines = Array.from(
    entries,
    (entry) =>
      isProfileKey(entry[0])
        ? wording.value(target.name, entry)
        : wording.failure(wording.invalidKey(entry[0])),
  );
  context.send(...wording.batch(lines, "metadata", target.name));
}

function get(request: Request): Failure | void {
  const { keys } = request.target;
  return refuseReading(request) ??
    sendValues(request, Array.from(keysIn(request), (key) => [key, keys.get(key)] as const));
}

function list(request: Request): Failure | void {
  return refuseReading(request) ?? sendValues(request, request.target.keys);
}

async function sync(request: Request): Promise<Failure | void> {
  const { context, target, wording, subscribers } = request;
  const values = subscribers.values(context.session, target);
  const lines = wording.batch<number>(values, "metadata", target.name);
  return refuseReading(request) ?? await sendPaced(context, lines, (line) => context.send(line));
}

async function set(request: Request): Promise<Failure | void> {
  const { context, target, params, wording, editor } = request;
  const [key, value] = params as [ByteString, ByteString?];
  if (!isProfileKey(key)) return wording.invalidKey(key);
  if (value !== undefined && !isProfileValue(value)) return wording.invalidValue(key);
  const isNothing = value === undefined && !target.keys.has(key);
  const refusal = refuseChanging(request, [key, value]) ??
    (isNothing ? REFUSALS.notSet(target.name, key) : editor.refuseRate(context, target, key)) ??
    (value === undefined ? undefined : editor.refuseValue(context, target, key, value)) ??
    await editor.change(context, target, [[key, value]]);
  return refusal ?? context.send(wording.value(target.name, [key, value]));
}

async function clear(request: Request): Promise<Failure | void> {
  const { context, target, editor } = request;
  const entries = Array.from(target.keys.keys(), (key): ProfileEntry => [key, undefined]);
  return refuseChanging(request, ["*", undefined]) ?? editor.refuseRate(context, target, "*") ??
    await editor.change(context, target, entries) ?? sendValues(request, entries);
}

function subscribe(request: Request): Failure | void {
  const { context, wording, subscribers } = request;
  const subscribed = subscribers.of(context.session);
  const { size } = subscribed;
  const accepted: ByteString[] = [];
  let refusal: Failure | undefined;
  for (const key of validKeys(request)) {
    if (!subscribed.has(key) && subscribed.size >= PROFILE_LIMITS.subscriptions) {
      refusal = REFUSALS.subscriptions(key);
      break;
    }
    subscribed.add(key);
    accepted.push(key);
  }
  for (const line of wording.keyLists("770", accepted)) context.send(line);
  if (subscribed.size > size) offerSync(request);
  return refusal;
}

/** Names the channels and monitored users that may have values for a new subscription. */
function offerSync({ context, wording, subscribers }: Request): void {
  const { ircd, network, session, user, send } = context;
  if (!user || !subscribers.listens(session)) return;
  for (const { name } of channelsOf(network(), user)) send(wording.syncLater(name));
  for (const nick of ircd.delivery.monitors.listOf(session).values()) {
    if (findUser(network(), nick)?.profileKeys.size) send(wording.syncLater(nick));
  }
}

function unsubscribe(request: Request): void {
  const { context, wording, subscribers } = request;
  const keys = [...validKeys(request)];
  for (const key of keys) subscribers.of(context.session).delete(key);
  for (const line of wording.keyLists("771", keys)) context.send(line);
}

function listSubscriptions({ context, wording, subscribers }: Request): void {
  const lines = wording.keyLists("772", subscribers.of(context.session));
  context.send(...wording.batch(lines, "metadata-subs"));
}

/** The keys of a request, in order. It refuses each invalid one as it passes it. */
function* validKeys(request: Request): Generator<ByteString> {
  const { context, wording } = request;
  for (const key of keysIn(request)) {
    if (isProfileKey(key)) yield key;
    else context.send(wording.failure(wording.invalidKey(key)));
  }
}
