import type { ByteString } from "./bytes.ts";

/**
 * Why a request was not carried out, in the form of an IRCv3 FAIL. A function that can refuse
 * returns one, or a `Numeric` where IRC has a number for the refusal. Refusals are never thrown.
 */
export class Failure {
  /** For programs, such as `INVALID_PARAMS`. */
  readonly code: ByteString;
  /** For people. */
  readonly text: ByteString;
  /** The parameters between the two, such as the target that was refused. */
  readonly context: readonly ByteString[];

  constructor(code: ByteString, text: ByteString, ...context: ByteString[]) {
    this.code = code;
    this.text = text;
    this.context = context;
  }

  /** The same failure with other parameters. */
  about(...context: ByteString[]): Failure {
    return new Failure(this.code, this.text, ...context);
  }
}
