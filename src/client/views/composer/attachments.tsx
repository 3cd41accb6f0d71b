import { useRef, useState } from "preact/hooks";
import { chat, state, tell } from "../../browser/app.ts";
import { upload } from "../../browser/uploads.ts";
import { ignoreExpected } from "../../connection/connection.ts";
import { fileHost } from "../../state/queries.ts";
import { uploadAt } from "../../text/spans.ts";
import { Icon, IconButton } from "../parts/icon.tsx";

/** A file that goes with the next message. It has a link once it is uploaded. */
interface Attached {
  readonly file: File;
  readonly link?: string;
}

/** The files for the next message. Each is uploaded at once, and its link is sent with the text. */
export function useAttachments() {
  const [all, setAll] = useState<readonly Attached[]>([]);
  const drop = (file: File) => setAll((all) => all.filter((it) => it.file !== file));

  async function attach(file: File): Promise<void> {
    setAll((all) => [...all, { file }]);
    try {
      const link = await upload(file);
      setAll((all) => all.map((it) => it.file === file ? { file, link } : it));
    } catch (error) {
      tell((error as Error).message);
      drop(file);
    }
  }

  return {
    all,
    links: all.flatMap(({ link }) => link ?? []),
    isBusy: all.some(({ link }) => !link),
    clear: () => setAll([]),
    add(files: Iterable<File>): void {
      if (!fileHost(chat.state)) return tell("This server takes no uploads");
      for (const file of files) void attach(file);
    },
    remove({ file, link }: Attached): void {
      drop(file);
      if (link) chat.request("UPLOADS", "DELETE", link).catch(ignoreExpected);
    },
  };
}

/** The files that wait in the box. */
export function Attachments({ all, remove }: ReturnType<typeof useAttachments>) {
  return all.length === 0 ? null : (
    <ul class="attached" aria-label="Files to send">
      {all.map((attached) => {
        const { name } = attached.file;
        const stored = uploadAt(attached.link, fileHost(state.value));
        return (
          <li key={attached.file} aria-busy={!attached.link}>
            {stored?.kind === "picture" ? <img src={stored.path} alt="" /> : <Icon name="file" />}
            <span class="label">{attached.link ? name : `Uploading ${name}…`}</span>
            <IconButton icon="close" label={`Remove ${name}`} onClick={() => remove(attached)} />
          </li>
        );
      })}
    </ul>
  );
}

/** The button that opens the browser's chooser of files. */
export function AttachButton({ add }: { add(files: Iterable<File>): void }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <IconButton icon="attach" label="Attach a file" onClick={() => input.current!.click()} />
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          add([...currentTarget.files!]);
          currentTarget.value = "";
        }}
      />
    </>
  );
}
