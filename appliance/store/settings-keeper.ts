import { join } from 'node:path';
import { differences, leavesOf, type SettingsPatch, valueAt } from '../../dsp/schema/values.ts';
import { changeSettings, defaultSettings, type Settings, settingsSchema } from '../../dsp/settings.ts';
import type { Document, DocumentFormat } from './document.ts';
import { COPY_SUFFIX, load } from './load.ts';
import type { Store } from './store.ts';

export const SETTING_PATHS = leavesOf(settingsSchema).map(([path]) => path);

export const patchOf = (settings: Settings, paths: readonly string[] = SETTING_PATHS): SettingsPatch =>
  Object.fromEntries(paths.map((path) => [path, valueAt(settings, path)]));

export const MUTE_ALL = Object.fromEntries(
  SETTING_PATHS.filter((path) => /^channels\.\d\.mute$/.test(path)).map((path) => [path, true]),
);

/** A setting that an older release did not know takes its default. Throws if any is wrong. */
export function readSettings(data: unknown): Settings {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) throw new Error('it holds no settings');
  return changeSettings(defaultSettings(), data as SettingsPatch);
}

const FORMAT: DocumentFormat<SettingsPatch> = {
  name: 'settings',
  title: 'settings',
  version: 1,
  read: (data) => patchOf(readSettings(data)),
  // The lost ceiling may have been all that protected the loudspeakers.
  empty: (lost) => (lost ? MUTE_ALL : {}),
};

/** The stored settings, or else the defaults. Mends and writes nothing, so it is safe beside a running box. */
export function peekSettings(stateDir: string): Settings {
  for (const name of ['settings.json', `settings.json${COPY_SUFFIX}`]) {
    const found = load(join(stateDir, name), FORMAT);
    if (found.state === 'whole') return readSettings(found.value);
    if (found.state !== 'damaged') break;
  }
  return defaultSettings();
}

export interface Change {
  revision: number;
  changed: SettingsPatch;
}

/** The settings as they stand. Every value is stored, so that a new default in a later release changes no box. */
export class SettingsKeeper {
  private readonly document: Document<SettingsPatch>;
  private readonly listeners: ((change: Change) => void)[] = [];
  private settings: Settings;
  private changes = 0;

  constructor(store: Store) {
    this.document = store.open(FORMAT);
    this.settings = readSettings(this.document.value);
  }

  get current(): Settings {
    return this.settings;
  }

  get revision(): number {
    return this.changes;
  }

  /** All or nothing: throws `InputError`. It asks for no role. */
  change(patch: Record<string, unknown>): Change {
    const next = changeSettings(this.settings, patch);
    const changed = differences(settingsSchema, this.settings, next);
    if (Object.keys(changed).length === 0) return { revision: this.changes, changed };
    this.settings = next;
    const change = { revision: ++this.changes, changed };
    for (const listener of this.listeners) listener(change);
    this.document.set(patchOf(next));
    // The plug is often pulled right after Mute.
    if (Object.keys(changed).some((path) => path in MUTE_ALL)) this.document.flush();
    return change;
  }

  onChange(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }
}
