import { isIP } from "node:net";

import { refusePassword } from "../../commands/accounts/password_rules.ts";
import { isContactAddress, isDomainName } from "../../config/sections/acme.ts";
import { type ByteString, fromText, type Text } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { isValidNick } from "../../protocol/names.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { UsageError } from "../command_line.ts";
import { readPassword } from "../read_password.ts";

export const MAX_NICK_LENGTH = 30;
export const TERMS = "https://letsencrypt.org/repository/";

/** What `init` needs to know. The first four are its flags. */
export interface Answers {
  /** The server's name, which is also the host that users connect to. */
  readonly name: Text;
  /** The administrator's account. */
  readonly admin: Text;
  /** "" for all addresses. */
  readonly listen: Text;
  /** The mail address for Let's Encrypt; "" for a self-signed certificate. */
  readonly acme: Text;
  readonly password: ByteString;
}

type Topic = Exclude<keyof Answers, "password">;

/** The flags of `init`, as far as they were given. */
type InitFlags = Partial<Pick<Answers, Topic>>;

interface Question {
  readonly prompt: string;
  /** Says what is wrong with an answer. Where it accepts "", the flag is optional. */
  refuse(answer: Text, earlier: InitFlags): Text | undefined;
}

const QUESTIONS: Readonly<Record<Topic, Question>> = {
  name: {
    prompt: "The name under which people reach this machine, such as chat.example.org:",
    refuse: (name) =>
      name.length <= LIMITS.host && (isDomainName(name) || isIP(name) === 4)
        ? undefined
        : `must be a host name with a dot, of up to ${LIMITS.host} characters, or an IPv4 address`,
  },
  admin: {
    prompt: "Your nick, which becomes the administrator's account:",
    refuse(admin) {
      const nick = fromText(admin);
      if (isServiceName(nick)) return "must not be the name of a service";
      return isValidNick(nick) && nick.length <= MAX_NICK_LENGTH
        ? undefined
        : `must be a nick: a letter, and then letters, digits, "-" or "_", ${MAX_NICK_LENGTH} at most`;
    },
  },
  listen: {
    prompt: "The address to listen on; 127.0.0.1 for this machine only, or Enter for all:",
    refuse: (listen) => listen === "" || isIP(listen) ? undefined : "must be an IP address",
  },
  acme: {
    prompt: "Let's Encrypt gives a free certificate, if the internet reaches port 80 under that " +
      `name.\nTo get one and accept its terms (${TERMS}), give your mail\n` +
      "address; or press Enter for a self-signed certificate:",
    refuse(email, { name = "" }) {
      if (email === "") return undefined;
      if (!isDomainName(name)) return "must be left out for a server that has no name in DNS";
      return isContactAddress(email) ? undefined : "must be a mail address";
    },
  },
};

/** Takes the flags. On a terminal it asks for the rest, unless the two that it needs are there. */
export async function gatherAnswers(flags: InitFlags): Promise<Answers> {
  const asks = Deno.stdin.isTerminal() && !(flags.name && flags.admin);
  const answers = { name: "", admin: "", listen: "", acme: "" };
  for (const [topic, question] of Object.entries(QUESTIONS) as [Topic, Question][]) {
    const given = flags[topic];
    answers[topic] = asks && given === undefined ? ask(question, answers) : given ?? "";
    const refusal = question.refuse(answers[topic], answers);
    if (!refusal) continue;
    throw new UsageError(given === undefined ? `init needs --${topic}` : `--${topic} ${refusal}`);
  }
  return { ...answers, password: await gatherPassword(answers.admin) };
}

function ask({ prompt: text, refuse }: Question, earlier: InitFlags): Text {
  console.log(text);
  for (;;) {
    const answer = prompt(">")?.trim();
    if (answer === undefined) throw new Error("no answer was given");
    const refusal = refuse(answer, earlier);
    if (!refusal) return answer;
    console.log(`It ${refusal}.`);
  }
}

async function gatherPassword(admin: Text): Promise<ByteString> {
  const isTerminal = Deno.stdin.isTerminal();
  if (isTerminal) console.log(`Choose a password for ${admin}.`);
  for (;;) {
    const password = await readPassword();
    const refusal = refusePassword(password);
    if (!refusal) return password;
    if (!isTerminal) throw new Error(`the password on standard input won't do: ${refusal.text}`);
    console.log(refusal.text);
  }
}
