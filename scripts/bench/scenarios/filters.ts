import type { Scale, Scenario } from "../scenario.ts";
import { chatLoad, running } from "./conversations.ts";

const FILTERS = 100;

/** Words of the load's own messages, so that each pattern begins to match in each of them. */
const WORDS = ["anyone", "here", "tried", "new", "release", "small", "machine"];

/** The forms that spam filters have: a word, a link, a phrase with gaps, a number, a choice. */
const FORMS: readonly ((word: string, rare: string) => string)[] = [
  (word, rare) => String.raw`\b${word}${rare}\b`,
  (_, rare) => String.raw`https?://\S*${rare}\.(com|net|org)`,
  (word, rare) => String.raw`${word}\s+.*${rare}`,
  (word, rare) => String.raw`${word}\W*${rare}[0-9]{3,6}`,
  (word, rare) => `(buy|sell|${word}) .{0,20}${rare}`,
];

function filterBlocks(): string {
  return Array.from({ length: FILTERS }, (_, index) => {
    const rare = (1_000_003 * (index + 2)).toString(36);
    return `[Filter]\nPattern = ${
      FORMS[index % FORMS.length]!(WORDS[index % WORDS.length]!, rare)
    }`;
  }).join("\n");
}

/** What reading every message against many filters adds to `chat`. */
export function filters(scale: Scale): Scenario {
  const load = chatLoad(scale);
  return {
    description: `The load of \`chat\`, with ${FILTERS} filters that each message has to pass.`,
    contestants: [
      { name: `${FILTERS} filters`, program: "denircd", run: running(load, filterBlocks()) },
      { name: "no filters", program: "denircd", baseline: true, run: running(load) },
    ],
  };
}
