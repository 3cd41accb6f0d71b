import { integer, path } from "../option.ts";
import { section } from "../section.ts";

export const uploads = section({
  name: "Uploads",
  doc: "Files that accounts share by link, on the ports of [Web]. See [web.md](web.md#uploads).",
  options: {
    folder: path(
      "Folder",
      "Where the files are kept; without it, nobody can upload. It is created if need be, and " +
        "lies inside `ChrootDir`. A change to another folder needs a restart.",
    ),
    maxFileMiB: integer("MaxFileMiB", "The size of one file.", { default: 25, min: 1 }),
    maxAccountMiB: integer("MaxAccountMiB", "All files of one account.", { default: 250, min: 1 }),
    maxTotalMiB: integer("MaxTotalMiB", "All files together.", { default: 2048, min: 1 }),
    retentionDays: integer(
      "RetentionDays",
      "Older files are deleted, except for avatars; 0 keeps them all.",
      { default: 30, max: 36_500 },
    ),
  },
});
