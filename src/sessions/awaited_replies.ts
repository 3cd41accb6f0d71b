import type { ByteString } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import type { Message } from "../protocol/message.ts";

/** For how long another server may take to begin its answer. */
const REPLY_MS = 10_000;

/** After such a pause an answer counts as complete, since services may never send the PONG. */
export const REPLY_PAUSE_MS = 3000;

/** The replies that a server on the way sends: RPL_TRACELINK and ERR_NOSUCHSERVER. */
const FROM_ON_THE_WAY = ["200", "402"];

interface Question<Asker> {
  readonly asker: Asker;
  readonly server: ByteString;
  /** Whether the question is the client's own PING, so that the PONG is for the client. */
  readonly isPing: boolean;
  until: number;
}

/**
 * The questions of one user that other servers have yet to answer. A reply names only the user, and
 * not the connection that asked. But a server answers in order, so each query is followed by a PING,
 * and all replies up to the PONG belong to it. The PONG's token is of no use, as an ngIRCd that
 * passes a PING on replaces it.
 */
export class AwaitedReplies<Asker> {
  /** Oldest first. */
  #questions: Question<Asker>[] = [];

  add(asker: Asker, server: ByteString, isPing: boolean, now: number): void {
    this.#forgetOverdue(now);
    this.#questions.push({ asker, server, isPing, until: now + REPLY_MS });
  }

  /** Who has asked for a numeric. Undefined if it answers no question. */
  askerOf({ source, command }: Message, now: number): Asker | undefined {
    this.#forgetOverdue(now);
    const question = this.#oldestTo(source);
    if (!question) return FROM_ON_THE_WAY.includes(command) ? this.#questions[0]?.asker : undefined;
    question.until = now + REPLY_PAUSE_MS;
    return question.asker;
  }

  /** Ends the question that a PONG closes. Gives the asker if the PONG is theirs to read. */
  close({ source }: Message, now: number): Asker | undefined {
    this.#forgetOverdue(now);
    const question = this.#oldestTo(source);
    this.#questions = this.#questions.filter((other) => other !== question);
    return question?.isPing ? question.asker : undefined;
  }

  #oldestTo(name: ByteString = ""): Question<Asker> | undefined {
    return this.#questions.find(({ server }) => sameName(server, name));
  }

  #forgetOverdue(now: number): void {
    this.#questions = this.#questions.filter(({ until }) => until > now);
  }
}
