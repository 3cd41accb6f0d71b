import type { LabeledResponse } from "../delivery/labeled_response.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { sameName, upperCase } from "../protocol/fold_case.ts";
import { LIMITS } from "../protocol/limits.ts";
import type { Message, Tags } from "../protocol/message.ts";
import { CONCAT_TAG, joinLines, type TextLine } from "../protocol/multiline.ts";
import type { Speech, SpeechCommand } from "../state/event.ts";

export const invalidBatch = (reason: ByteString): Failure =>
  new Failure("MULTILINE_INVALID", reason);

/** A multiline message that a client has begun. Its limits bound what it holds. */
export class OpenBatch {
  readonly reference: ByteString;
  readonly target: ByteString;
  /** The answer that is owed to the label of the opening line. */
  readonly response: LabeledResponse | undefined;
  /** Once its sender has been told of a failure, the rest of it is ignored. */
  refused = false;
  readonly #clientTags: Tags | undefined;
  readonly #lines: TextLine[] = [];
  #command: SpeechCommand | undefined;

  constructor(
    reference: ByteString,
    target: ByteString,
    clientTags: Tags | undefined,
    response: LabeledResponse | undefined,
  ) {
    this.reference = reference;
    this.target = target;
    this.#clientTags = clientTags;
    this.response = response;
  }

  /** Undefined while it holds no text. */
  get speech(): Speech | undefined {
    const lines = this.#lines;
    if (!this.#command || lines.every(({ text }) => text === "")) return undefined;
    return { command: this.#command, text: joinLines(lines), lines, clientTags: this.#clientTags };
  }

  add({ tags, command: written, params }: Message): Failure | undefined {
    const command = upperCase(written);
    const [target = "", text = ""] = params;
    const concat = tags?.has(CONCAT_TAG) ?? false;
    if (tags?.get("batch") !== this.reference) return invalidBatch("Another batch is open");
    if ((command !== "PRIVMSG" && command !== "NOTICE") || params.length !== 2) {
      return invalidBatch("Each line must be a PRIVMSG or a NOTICE, with a target and a text");
    }
    if (command !== (this.#command ??= command as SpeechCommand)) {
      return invalidBatch("PRIVMSG and NOTICE can't be mixed");
    }
    if (!sameName(target, this.target)) {
      return new Failure("MULTILINE_INVALID_TARGET", "A batch has one target", this.target, target);
    }
    if (concat && text === "") return invalidBatch("A blank line can't be concatenated");
    if (this.#lines.push({ text, concat }) > LIMITS.multilineLines) {
      return new Failure(
        "MULTILINE_MAX_LINES",
        "The message has too many lines",
        `${LIMITS.multilineLines}`,
      );
    }
    if (joinLines(this.#lines).length > LIMITS.multilineBytes) {
      return new Failure(
        "MULTILINE_MAX_BYTES",
        "The message is too long",
        `${LIMITS.multilineBytes}`,
      );
    }
    return undefined;
  }
}
