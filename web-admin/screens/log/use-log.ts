import { useEffect, useState } from 'preact/hooks';
import type { LogEntry } from '../../../appliance/api/wire.ts';
import { api } from '../../state/api.ts';
import { logged } from '../../state/live.ts';
import { type Fetched, useFetched } from '../../state/use-fetched.ts';

const PAGE = 50;
/** A screen that is left open all evening must not grow for ever. */
const MOST_LIVE = 500;
/** A smaller difference between the two clocks is not worth mending. */
const WRONG_CLOCK_MS = 120_000;

interface Page {
  entries: LogEntry[];
  now: string;
}

interface Log {
  first: Fetched<Page>;
  /** Newest first. */
  entries: LogEntry[];
  /** Add it to a time of the box to get this phone's. */
  clockErrorMs: number;
  loadOlder: (() => Promise<void>) | null;
}

export function useLog(topic: LogEntry['topic'] | 'all'): Log {
  const path = `/api/log?limit=${PAGE}${topic === 'all' ? '' : `&topic=${topic}`}`;
  const first = useFetched<Page>(path);
  const [newer, setNewer] = useState<LogEntry[]>([]);
  const [older, setOlder] = useState<LogEntry[][]>([]);
  const [clockErrorMs, setClockErrorMs] = useState(0);
  useEffect(() => logged.on((entry) => setNewer((last) => [entry, ...last])), []);
  useEffect(() => {
    if (newer.length === MOST_LIVE) first.reload();
  }, [newer.length]);
  useEffect(() => {
    if (!first.data) return;
    const newestId = first.data.entries[0]?.id ?? -1;
    setNewer((last) => last.filter((entry) => entry.id > newestId).slice(0, PAGE));
    setOlder([]);
    const errorMs = Date.now() - Date.parse(first.data.now);
    setClockErrorMs(Math.abs(errorMs) > WRONG_CLOCK_MS ? errorMs : 0);
  }, [first.data]);

  const pages = first.data ? [first.data.entries, ...older] : [];
  const newestId = pages[0]?.[0]?.id ?? -1;
  const live = newer.filter((entry) => entry.id > newestId && (topic === 'all' || entry.topic === topic));
  const last = pages.at(-1) ?? [];
  const loadOlder = async (): Promise<void> => {
    const { entries } = await api.get<Page>(`${path}&before=${last[PAGE - 1].id}`);
    setOlder([...older, entries]);
  };
  return {
    first,
    entries: [...live, ...pages.flat()],
    clockErrorMs,
    loadOlder: last.length === PAGE ? loadOlder : null,
  };
}
