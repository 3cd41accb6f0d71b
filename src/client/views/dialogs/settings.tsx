import { useRef } from "preact/hooks";
import { chat, prefer, preferences, report, state, tell } from "../../browser/app.ts";
import * as notifications from "../../browser/notifications.ts";
import { SHORTCUTS } from "../../browser/shortcuts.ts";
import { uploadAvatar } from "../../browser/uploads.ts";
import { METADATA } from "../../connection/handshake.ts";
import { fileHost, firstOffered, personOf } from "../../state/queries.ts";
import { Avatar } from "../parts/avatar.tsx";
import { Dialog } from "../parts/dialog.tsx";
import { Field, Form, Switch } from "../parts/form.tsx";
import { AccountSettings } from "./account_settings.tsx";

const THEMES = { system: "Automatic", light: "Light", dark: "Dark" } as const;

/** The dialog of the user's own settings. */
export function Settings() {
  const { theme, showsMovements } = preferences.value;
  const { canNotify, canPush, notifies, turnNotificationsOn, turnNotificationsOff } = notifications;
  return (
    <Dialog title="Settings">
      {firstOffered(state.value, METADATA) && <Profile />}
      <section>
        <h3>This device</h3>
        <div class="segments" role="group" aria-label="Theme">
          {(Object.keys(THEMES) as (keyof typeof THEMES)[]).map((it) => (
            <button
              type="button"
              key={it}
              aria-pressed={it === theme}
              onClick={() => prefer({ theme: it })}
            >
              {THEMES[it]}
            </button>
          ))}
        </div>
        {canNotify && (
          <Switch
            label="Notifications"
            hint={`Mentions and private messages, ${
              canPush(state.value) ? "even when closed" : "while this is open"
            }`}
            isOn={notifies()}
            onChange={(isOn) => report(isOn ? turnNotificationsOn() : turnNotificationsOff())}
          />
        )}
        <Switch
          label="Show who comes and goes"
          isOn={showsMovements}
          onChange={(showsMovements) => prefer({ showsMovements })}
        />
        <details>
          <summary>Keyboard shortcuts</summary>
          {SHORTCUTS.map(([keys, effect]) => (
            <p class="item" key={keys}>
              {effect} <kbd>{keys}</kbd>
            </p>
          ))}
        </details>
      </section>
      <AccountSettings />
    </Dialog>
  );
}

function Profile() {
  const now = state.value;
  const person = personOf(now, now.nick);
  const chooser = useRef<HTMLInputElement>(null);
  const setAvatar = (link: string) => chat.setProfile("avatar", link);
  return (
    <>
      <div class="profile">
        <Avatar nick={now.nick} person={person} fileHost={fileHost(now)} />
        <div>
          <b>@{now.nick}</b>
        </div>
        {person.avatar && (
          <button type="button" class="link" onClick={() => report(setAvatar(""))}>Remove</button>
        )}
        {fileHost(now) && now.account && (
          <button
            type="button"
            class="button"
            onClick={() => chooser.current!.click()}
          >
            Change picture
          </button>
        )}
        <input
          ref={chooser}
          type="file"
          accept="image/*"
          hidden
          onChange={({ currentTarget: { files } }) =>
            files?.[0] && report(uploadAvatar(files[0]).then(setAvatar))}
        />
      </div>
      <Form
        action="Save"
        isInline
        onSubmit={({ name = "" }) =>
          chat.setProfile("display-name", name.trim()).then(() => tell("Saved"))}
      >
        <Field label="Display name" name="name" defaultValue={person.displayName} maxLength={48} />
      </Form>
    </>
  );
}
