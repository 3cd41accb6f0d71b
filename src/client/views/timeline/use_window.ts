import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Entry } from "../../state/model.ts";
import type { Row } from "../../state/rows.ts";

/** The rows that are drawn at a time, however many the conversation holds. */
const WINDOW_ROWS = 120;

/** The window moves by this many rows when the reader comes this near to its edge. */
const STEP_ROWS = 20;
const EDGE_PX = 600;
const BOTTOM_PX = 8;

/**
 * Keeps a window of rows in a scrolling element. The window follows the newest row while the reader
 * is at the bottom. Elsewhere it slides as they scroll, and what they look at stays in its place
 * when rows come or go above it. Rows differ in height, so none is measured or estimated.
 */
export function useWindow(rows: readonly Row[], onTop: () => void) {
  const scroller = useRef<HTMLDivElement>(null);
  /** The entry of the window's last row, or undefined while it follows. */
  const [last, setLast] = useState<Entry | undefined>(undefined);
  const view = useRef({
    follows: true,
    scrollTop: 0,
    anchors: [] as { row: HTMLElement; bottom: number }[],
    jump: undefined as { id: string; focuses: boolean } | undefined,
  }).current;

  const end = last ? Math.max(indexOf(rows, last) + 1, WINDOW_ROWS) : rows.length;
  const start = Math.max(0, Math.min(end, rows.length) - WINDOW_ROWS);
  const endAt = (index: number) => setLast(rows[Math.min(index, rows.length) - 1]?.entry);
  const drawn = () => [...scroller.current!.querySelectorAll<HTMLElement>("[data-id]")];

  /** Notes where the rows in view are. Several, because any of them may be erased. */
  function remember(): void {
    const { scrollTop } = scroller.current!;
    view.scrollTop = scrollTop;
    view.anchors = view.follows ? [] : drawn().filter((row) => row.offsetTop >= scrollTop)
      .slice(0, 3).map((row) => ({ row, bottom: bottomOf(row) }));
  }

  function restore(): void {
    const element = scroller.current!;
    // The reader may have scrolled up a moment ago, and the event for that be still to come.
    const hasLeftBottom = element.scrollTop < view.scrollTop && toBottom() >= BOTTOM_PX;
    if (view.follows && hasLeftBottom) setFollows(false);
    const target = view.jump && drawn().find((row) => row.dataset.id === view.jump!.id);
    const anchor = view.anchors.find(({ row }) => row.isConnected);
    let shortfall = 0;
    if (target) {
      element.scrollTop = target.offsetTop - element.clientHeight / 3;
      if (view.jump!.focuses) target.focus({ preventScroll: true });
      view.jump = undefined;
      setFollows(isAtBottom());
    } else if (view.follows) element.scrollTop = element.scrollHeight;
    else if (anchor && bottomOf(anchor.row) !== anchor.bottom) {
      const wanted = element.scrollTop + bottomOf(anchor.row) - anchor.bottom;
      element.scrollTop = wanted;
      shortfall = Math.max(0, -wanted);
    }
    remember();
    // Nothing can scroll above the top, so that part is made up when the older rows are drawn.
    if (start > 0) view.anchors.forEach((it) => it.bottom += shortfall);
    // At the very top no scroll event would come any more, such as after a page has loaded.
    if (element.scrollTop < EDGE_PX) showOlder();
  }

  function showOlder(): void {
    if (start === 0) onTop();
    else if (!view.follows && !view.jump) endAt(Math.max(end - STEP_ROWS, WINDOW_ROWS));
  }

  const toBottom = ({ scrollHeight, scrollTop, clientHeight } = scroller.current!) =>
    scrollHeight - scrollTop - clientHeight;
  const isAtBottom = () => end >= rows.length && toBottom() < BOTTOM_PX;

  function setFollows(follows: boolean): void {
    view.follows = follows;
    if (follows) setLast(undefined);
    else if (!last) endAt(end);
  }

  function onScroll(): void {
    const { scrollTop } = scroller.current!;
    const [movedUp, movedDown] = [scrollTop < view.scrollTop, scrollTop > view.scrollTop];
    // Only the reader's own move upwards ends the following, not a row that has grown.
    setFollows(isAtBottom() || (view.follows && !movedUp));
    remember();
    if (view.follows) return;
    if (scrollTop < EDGE_PX) showOlder();
    else if (movedDown && toBottom() < EDGE_PX) endAt(end + STEP_ROWS);
  }

  const latestRestore = useRef(restore);
  latestRestore.current = restore;
  useLayoutEffect(restore);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => latestRestore.current());
    observer.observe(scroller.current!);
    observer.observe(scroller.current!.firstElementChild!);
    return () => observer.disconnect();
  }, []);

  return {
    scroller,
    onScroll,
    start,
    shown: rows.slice(start, end),
    reachesEnd: end >= rows.length,
    /**
     * Whether the reader is at the newest row, as of the last drawing. `follows` says it as of now.
     */
    isFollowing: !last,
    follows: () => view.follows,
    toNewest(): void {
      setFollows(true);
      view.scrollTop = 0;
      restore();
    },
    /** Brings the row of an entry into view. Says whether there is one. */
    jumpTo(id: string, focuses: boolean): boolean {
      const index = rows.findIndex(({ entry }) => entry.id === id);
      if (index < 0) return false;
      view.jump = { id, focuses };
      view.follows = false;
      if (index >= start && index < end) restore();
      else endAt(index + WINDOW_ROWS / 2);
      return true;
    },
  };
}

/** A row is held by its lower edge, as the oldest loses its heading when older ones have loaded. */
function bottomOf(row: HTMLElement): number {
  return row.offsetTop + row.offsetHeight;
}

/** The index of an entry's row or, if that is gone, of the row before its time. */
function indexOf(rows: readonly Row[], { id, time }: Entry): number {
  const index = rows.findLastIndex(({ entry }) => entry.id === id);
  return index >= 0 ? index : rows.findLastIndex(({ entry }) => entry.time <= time);
}
