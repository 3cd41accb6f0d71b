import { isSpeech, listed, personOf } from "../state/queries.ts";
import type { ChatState, Conversation } from "../state/model.ts";
import { EMOJI } from "./emoji.ts";

/** One way to finish the word before the caret. */
export interface Suggestion {
  /** What replaces the word. */
  readonly text: string;
  readonly label: string;
  readonly hint?: string | undefined;
  readonly nick?: string;
}

/** The suggestions for the word that begins at `start`. */
export interface Completion {
  readonly start: number;
  readonly suggestions: readonly Suggestion[];
}

const MAX_SUGGESTIONS = 8;

/**
 * Completes `@nick`, `#channel`, `:emoji` and `/command`. With `isAsked`, as by the Tab key, a bare
 * word is taken for a nick.
 */
export function complete(
  state: ChatState,
  conversation: Conversation,
  beforeCaret: string,
  commands: readonly Suggestion[],
  isAsked = false,
): Completion {
  const start = beforeCaret.split("").findLastIndex((it) => it === " " || it === "\n") + 1;
  const word = beforeCaret.slice(start).toLowerCase();
  const rest = word.slice(1);
  const find = (): readonly Suggestion[] => {
    if (word[0] === "@") return nicks(state, conversation, rest, "@", " ");
    if (word[0] === "/" && start === 0) return commands.filter((it) => it.text.startsWith(word));
    if (word[0] === "#") {
      return listed(state).filter(({ name }) => name.toLowerCase().startsWith(word))
        .map(({ name, topic }) => ({ text: `${name} `, label: name, hint: topic }));
    }
    if (/^:\w\w/.test(word)) {
      return EMOJI.filter(({ name }) => name.includes(rest.replace(/:$/, "")))
        .map(({ emoji, name }) => ({ text: `${emoji} `, label: emoji, hint: name }));
    }
    return isAsked && word ? nicks(state, conversation, word, "", start ? " " : ": ") : [];
  };
  return { start, suggestions: find().slice(0, MAX_SUGGESTIONS) };
}

/** Those who spoke last come first. A display name finds its nick too. */
function nicks(
  state: ChatState,
  { members, entries, kind, name }: Conversation,
  typed: string,
  prefix: string,
  suffix: string,
): Suggestion[] {
  const present = new Set(kind === "private" ? [name] : members.valueSeq().map((it) => it.nick));
  const speakers = entries.slice(-100).filter(isSpeech).map(({ nick }) => nick).filter((it) =>
    present.has(it)
  );
  const fits = (text?: string) => text?.toLowerCase().startsWith(typed);
  return [...new Set([...speakers.reverse(), ...[...present].sort()])]
    .filter((nick) => nick !== state.nick)
    .map((nick) => ({ nick, hint: personOf(state, nick).displayName }))
    .filter(({ nick, hint }) => fits(nick) || fits(hint))
    .map(({ nick, hint }) => ({ text: prefix + nick + suffix, label: nick, hint, nick }));
}
