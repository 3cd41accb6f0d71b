import { useState } from "preact/hooks";
import { EMOJI, isOnlyEmoji } from "../../text/emoji.ts";
import { closeDialog, Dialog } from "../parts/dialog.tsx";

/** The dialog that chooses an emoji: by its picture, by its name, or typed. */
export function EmojiPicker({ onPick }: { onPick(emoji: string): void }) {
  const [typed, setTyped] = useState("");
  const found = isOnlyEmoji(typed)
    ? [{ emoji: typed, name: typed }]
    : EMOJI.filter(({ name }) => name.includes(typed.toLowerCase().replaceAll(" ", "_")));
  function pick(emoji: string): void {
    closeDialog();
    onPick(emoji);
  }
  return (
    <Dialog title="Emoji">
      <input
        aria-label="Find an emoji"
        placeholder="Find by name, or paste any"
        onInput={({ currentTarget }) => setTyped(currentTarget.value.trim())}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || !found[0]) return;
          event.preventDefault();
          pick(found[0].emoji);
        }}
      />
      <div class="emoji-grid">
        {found.map(({ emoji, name }) => (
          <button
            type="button"
            key={name}
            title={name}
            onClick={() => pick(emoji)}
          >
            {emoji}
          </button>
        ))}
      </div>
    </Dialog>
  );
}
