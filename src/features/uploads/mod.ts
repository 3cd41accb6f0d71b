import { command } from "../../commands/command.ts";
import type { Feature } from "../../commands/feature.ts";
import { escapeToken } from "../../commands/queries/isupport.ts";
import { uploadsUrl } from "../../config/web_address.ts";
import type { UploadsFeature } from "./uploads_feature.ts";

/** Files that accounts upload over HTTP and share by link, as the FILEHOST drafts describe. */
export const uploads: Feature<UploadsFeature> = {
  name: "Uploads",
  isOn: (config) => config.uploads.folder !== "",
  load: async () => new (await import("./uploads_feature.ts")).UploadsCode(),
  isupport(config) {
    const url = escapeToken(uploadsUrl(config));
    return [`draft/FILEHOST=${url}`, `soju.im/FILEHOST=${url}`];
  },
  commands: [
    command({
      name: "UPLOADS",
      params: { min: 1, max: 2 },
      penalty: 1,
      help: "UPLOADS LIST [<account>]\n" +
        "UPLOADS DELETE <link>\n" +
        "Show the files that your account has uploaded, newest first, or delete one of them.\n" +
        'An IRC operator with the privilege "accounts" may list and delete any account\'s files.',
      run: (context, params) => context.ircd.features.running(uploads).command(context, params),
    }),
  ],
};
