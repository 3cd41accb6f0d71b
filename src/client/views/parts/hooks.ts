import { Component, type ComponentChildren, createElement } from "preact";
import { useEffect, useState } from "preact/hooks";
import { report, state } from "../../browser/app.ts";

/** The answer to a question for the server, asked again on each new connection and on demand. */
export function useAnswer<T>(ask: () => Promise<T>): [T | undefined, () => void] {
  const [answer, setAnswer] = useState<T | undefined>(undefined);
  const { isOnline } = state.value;
  const refresh = () => report(ask().then(setAnswer));
  useEffect(() => void (isOnline && refresh()), [isOnline]);
  return [answer, refresh];
}

/** Makes a view draw again only when a prop is another value, which keeps long lists cheap. */
export function memo<Props extends object>(view: (props: Props) => ComponentChildren) {
  return class extends Component<Props> {
    override shouldComponentUpdate(next: Props): boolean {
      return (Object.keys(next) as (keyof Props)[]).some((key) => next[key] !== this.props[key]);
    }

    override render(): ComponentChildren {
      return createElement(view, this.props as Props);
    }
  };
}

/** Moves through a list with the arrow keys: gives the next index, or undefined for another key. */
export function indexAfterKey({ key }: KeyboardEvent, index: number, length: number) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  return step && length ? (index + step + length) % length : undefined;
}
