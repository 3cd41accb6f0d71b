import type { ByteString } from "../protocol/bytes.ts";
import { errorAt, type Problem } from "./problem.ts";
import { SECTIONS } from "./sections.ts";
import type { SettingsReader } from "./settings_reader.ts";

/**
 * Finds the [Filter] blocks whose pattern can't be used. It is apart from the section's own checks,
 * because the library for patterns is loaded only for a configuration that has one.
 */
export async function checkFilters({ blocks }: SettingsReader): Promise<Problem[]> {
  const filters = blocks.filter(({ section, values }) =>
    section === SECTIONS.filters && values.pattern
  );
  if (filters.length === 0) return [];
  const { faultOfPattern, MAX_TOTAL_SIZE, sizeOfPattern } = await import("../protocol/patterns.ts");
  const problems: Problem[] = [];
  let totalSize = 0;
  for (const block of filters) {
    const pattern = block.values.pattern as ByteString;
    const place = block.placeOf("pattern");
    const fault = faultOfPattern(pattern);
    if (fault) problems.push(errorAt(place, `"Pattern" ${fault}`));
    else if ((totalSize += sizeOfPattern(pattern)) > MAX_TOTAL_SIZE) {
      return [...problems, errorAt(place, '"Pattern" makes the filters too large together')];
    }
  }
  return problems;
}
