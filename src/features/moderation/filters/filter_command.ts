import type { Result } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { fail } from "../../../commands/standard_replies.ts";
import { untilStored, untilStoredOrWarn } from "../../../commands/until_stored.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import * as replies from "../../../protocol/numerics/replies.ts";
import { fitsRule } from "../shared_rules.ts";
import { type Filter, type FilterWords, readFilter, UNSPECIFIED } from "./filter.ts";
import type { Filters } from "./filters.ts";

const FILTER_NAME = /^[\w.-]{1,24}$/;

const USAGE = new Failure("INVALID_PARAMS", "Use ADD, DEL, LIST or TEST, as HELP FILTER explains");
const BAD_NAME = new Failure(
  "INVALID_PARAMS",
  "A name has 1 to 24 letters, digits, dots and dashes",
);
const TOO_LONG = new Failure("INVALID_PARAMS", "That filter is too long: make two of it");
const TOO_MANY = new Failure(
  "LIMIT_REACHED",
  "The added filters are too many or too large together",
);
const UNKNOWN = new Failure("UNKNOWN_FILTER", "No filter of that name has been added");

/** Runs FILTER. */
export function runFilterCommand(
  context: Context,
  filters: Filters,
  [subcommand = "", ...params]: readonly ByteString[],
): Result {
  const word = upperCase(subcommand);
  const [first = "", ...others] = params;
  if (word === "LIST" && params.length === 0) return list(context, filters, filters.set.filters);
  if (word === "TEST" && params.length > 0) {
    return list(context, filters, filters.set.match(params.join(" ")).filters ?? []);
  }
  const name = first.toLowerCase();
  const failure = word === "ADD" && others.length >= 2
    ? add(context, filters, name, others)
    : word === "DEL" && params.length === 1
    ? remove(context, filters, name)
    : USAGE;
  if (failure) return fail(context, "FILTER", failure);
  return word === "ADD" ? untilStoredOrWarn(context) : untilStored(context);
}

function add(
  { user }: Context,
  filters: Filters,
  name: ByteString,
  params: readonly ByteString[],
): Failure | void {
  const [action = "", kinds = UNSPECIFIED, exemptions = UNSPECIFIED] = params.slice(0, -1);
  const words: FilterWords = [user.nick, action, kinds, exemptions, params.at(-1)!];
  if (!FILTER_NAME.test(name)) return BAD_NAME;
  if (!fitsRule(words)) return TOO_LONG;
  const filter = readFilter(name, words);
  if (filter instanceof Failure) return filter;
  return filters.hasRoomFor(filter) ? filters.change(user, name, words) : TOO_MANY;
}

function remove({ user }: Context, filters: Filters, name: ByteString): Failure | void {
  return filters.added.has(name) ? filters.change(user, name, undefined) : UNKNOWN;
}

function list(context: Context, { hits }: Filters, listed: readonly Filter[]): Result {
  const lines = listed.map(({ name, action, banSeconds, covers, exempt, setter, pattern }) => {
    const facts = [
      action === "ban" ? `ban:${banSeconds}` : action,
      covers.join(","),
      ...exempt.length > 0 ? [`except ${exempt.join(",")}`] : [],
      setter === undefined ? "configured" : `by ${setter}`,
      `${hits.get(name) ?? 0} hits`,
    ];
    return `${name} (${facts.join("; ")}): ${pattern}`;
  });
  return context.stream(
    [...lines, `End of filters: ${listed.length}`].map((line) => replies.notice(line)),
  );
}
