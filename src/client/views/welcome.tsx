import { signal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import { isValidNick } from "../../protocol/names.ts";
import { chat, dialog, fragment, hasEntered } from "../browser/app.ts";
import * as account from "../chat/account.ts";
import { Refusal } from "../connection/connection.ts";
import type { Credentials } from "../connection/handshake.ts";
import { BAD_SERVER_PASSWORD } from "../connection/session.ts";
import type { ChatState } from "../state/model.ts";
import { networkName } from "../state/queries.ts";
import { nameIn } from "../text/route.ts";
import {
  CodeField,
  EmailField,
  NewPasswordField,
  NickField,
  PasswordField,
} from "./account_fields.tsx";
import { ConfirmEmail } from "./dialogs/account_settings.tsx";
import { Field, Form } from "./parts/form.tsx";
import { NetworkIcon } from "./parts/network_icon.tsx";

/** Why the server ended the last session, if it did. */
export const rejection = signal<Refusal | undefined>(undefined);

const STEPS = {
  guest: { tab: "Guest", action: "Start chatting" },
  logIn: { tab: "Log in", action: "Log in" },
  register: { tab: "Register", action: "Create account" },
  verify: { tab: "", action: "Confirm" },
  forgot: { tab: "", action: "Send a code" },
  reset: { tab: "", action: "Set the password" },
} as const;

type Step = keyof typeof STEPS;

const PROBE_RETRY_MS = 3000;

/** The server's refusals, in words for someone who is trying to enter. */
function explain(error: Error): string {
  if (BAD_SERVER_PASSWORD.test(error.message)) return "This server needs its own password too.";
  switch (error instanceof Refusal && error.code) {
    case "433":
      return "That name is taken. If it is yours, log in.";
    case "ACCOUNT_REQUIRED":
      return "This server admits only accounts.";
    case "MAIL_UNAVAILABLE":
      return "This server sends no e-mail. Ask its administrator for a new password.";
    default:
      return error.message;
  }
}

/** The first page: enter as a guest, log in, register, or reset a password. */
export function Welcome() {
  // Each attempt to enter asks anew what the server offers, so the first answer is kept.
  const [server, setServer] = useState<ChatState | undefined>(undefined);
  const [isSilent, setSilent] = useState(false);
  useEffect(function ask() {
    account.probe(chat).then(() => setServer(chat.state), () => {
      setSilent(true);
      setTimeout(ask, PROBE_RETRY_MS);
    });
  }, []);
  const invitedTo = nameIn(fragment.value);
  return (
    <main class="welcome">
      <div class="card">
        <NetworkIcon server={server} size={56} />
        <h1>{server ? networkName(server) : "Chat"}</h1>
        <p class="muted">
          {invitedTo?.[0] === "#"
            ? (
              <>
                You are invited to <b>{invitedTo}</b>
              </>
            )
            : "Come in and talk."}
        </p>
        {server
          ? <EntryForm terms={account.accountTerms(server)} />
          : isSilent && <p class="failure" role="alert">The server doesn't answer.</p>}
      </div>
    </main>
  );
}

function EntryForm({ terms }: { terms: ReturnType<typeof account.accountTerms> }) {
  const { nick: lastNick, isGuest } = chat.device.saved.value;
  const { admitsGuests, canLogIn, canRegister, needsEmail, sendsMail, isBuiltIn } = terms;
  const tabs = (["guest", "logIn", "register"] as const)
    .filter((_, index) => [admitsGuests, canLogIn, canRegister][index]);
  const hadAccount = lastNick && !isGuest;
  const [step, setStep] = useState<Step>(canLogIn && hadAccount ? "logIn" : tabs[0] ?? "guest");
  const [asksServerPassword, setAsksServerPassword] = useState(false);
  /** What the step before was given. */
  const earlier = useRef<Partial<Credentials>>({});

  async function proceed(values: Record<string, string>): Promise<void> {
    const { code = "", email = "", ...typed } = values;
    const given = STEPS[step].tab ? typed : { ...earlier.current, ...typed };
    const who: Credentials = earlier.current = { ...given, nick: given.nick!.trim() };
    if (!isValidNick(who.nick)) {
      throw new Error("A name starts with a letter, and has only a to z, digits, _ and -.");
    }
    if (step === "forgot") {
      return account.sendResetCode(chat, who.nick).then(() => setStep("reset"));
    }
    if (step === "reset") await account.resetPassword(chat, who, code.trim());
    if (step === "verify") await account.verify(chat, who, code.trim());
    if (step === "register" && (await account.register(chat, who, email)).needsCode) {
      return setStep("verify");
    }
    await chat.enter(who);
    hasEntered.value = true;
    if (email) dialog.value = <ConfirmEmail />;
  }

  function submit(values: Record<string, string>): Promise<void> {
    rejection.value = undefined;
    return proceed(values).catch((cause) => {
      if (BAD_SERVER_PASSWORD.test(cause.message)) setAsksServerPassword(true);
      throw new Error(explain(cause), { cause });
    });
  }

  return (
    <>
      {tabs.length > 1 && (
        <div class="segments" role="group" aria-label="How to enter">
          {tabs.map((it) => (
            <button
              type="button"
              key={it}
              aria-pressed={it === step}
              onClick={() => setStep(it)}
            >
              {STEPS[it].tab}
            </button>
          ))}
        </div>
      )}
      {rejection.value && (
        <p class="failure" role="alert">
          {rejection.value.code === "904" ? "You have been logged out." : explain(rejection.value)}
        </p>
      )}
      <Form key={step} action={STEPS[step].action} onSubmit={submit}>
        {step === "verify" || step === "reset"
          ? <CodeField />
          : <NickField value={earlier.current.nick ?? lastNick} />}
        {step === "logIn" && <PasswordField label="Password" name="secret" />}
        {(step === "register" || step === "reset") && <NewPasswordField />}
        {step === "register" && sendsMail && <EmailField isRequired={needsEmail} />}
        {asksServerPassword && (
          <Field label="Server password" name="serverPassword" type="password" required />
        )}
      </Form>
      {step === "logIn" && isBuiltIn && sendsMail && (
        <button
          type="button"
          class="link"
          onClick={() => setStep("forgot")}
        >
          Forgot your password?
        </button>
      )}
    </>
  );
}
