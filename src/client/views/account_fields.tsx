import { useLayoutEffect } from "preact/hooks";
import { Field } from "./parts/form.tsx";

/** Browsers follow `autofocus` only once on a page, and these forms replace each other. */
function useFocusOn(name: string): void {
  useLayoutEffect(() => document.querySelector<HTMLElement>(`[name=${name}]`)?.focus(), []);
}

/** The nick, which is also an account's name. */
export function NickField({ value }: { value: string | undefined }) {
  useFocusOn("nick");
  return (
    <Field
      label="Name"
      name="nick"
      defaultValue={value}
      autocomplete="username"
      autocapitalize="none"
      spellcheck={false}
      required
    />
  );
}

/** The account's password as it is. */
export function PasswordField({ label, name }: { label: string; name: string }) {
  return (
    <Field label={label} name={name} type="password" autocomplete="current-password" required />
  );
}

/**
 * A password that is being chosen. The limit keeps it within one line of IRC in any script. It has
 * no space at either end, where NickServ would drop it.
 */
export function NewPasswordField() {
  return (
    <Field
      label="New password"
      name="secret"
      type="password"
      autocomplete="new-password"
      minLength={8}
      maxLength={128}
      pattern="[^ ].*[^ ]"
      title="A password can't start or end with a space"
      required
    />
  );
}

/** The address for a new account. */
export function EmailField({ isRequired }: { isRequired: boolean }) {
  return (
    <Field
      label={isRequired ? "E-mail" : "E-mail (optional)"}
      hint={isRequired ? "A code is sent there." : "For when you forget your password."}
      name="email"
      type="email"
      autocomplete="email"
      required={isRequired}
    />
  );
}

/** The code from an e-mail. */
export function CodeField() {
  useFocusOn("code");
  return (
    <Field
      label="Code"
      hint="Look for it in the e-mail that has been sent to the account's address."
      name="code"
      autocomplete="one-time-code"
      autocapitalize="none"
      required
    />
  );
}
