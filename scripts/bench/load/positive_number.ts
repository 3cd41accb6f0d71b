/** The value of a command line option. */
export function positiveNumber(option: string, text: string, most: number, whole = false): number {
  const value = Number(text);
  if (value > 0 && value <= most && (!whole || Number.isInteger(value))) return value;
  const kind = whole ? "a whole number" : "a number";
  throw new Error(`--${option} takes ${kind} above 0 and up to ${most}, not "${text}"`);
}
