import { join } from 'node:path';
import { differences, type SettingsPatch } from '../../dsp/schema/values.ts';
import { changeSettings, type Settings, settingsSchema } from '../../dsp/settings.ts';
import type { Document } from './document.ts';
import { COPY_SUFFIX, load } from './load.ts';
import { MUTE_ALL, SETTINGS_FORMAT } from './settings-format.ts';
import type { Store } from './store.ts';

export interface Change {
  revision: number;
  changed: SettingsPatch;
}

/** The settings as they stand. */
export class SettingsKeeper {
  private readonly document: Document<Settings>;
  private readonly listeners: ((change: Change) => void)[] = [];
  private changes = 0;

  constructor(store: Store) {
    this.document = store.open(SETTINGS_FORMAT);
  }

  get current(): Settings {
    return this.document.value;
  }

  get revision(): number {
    return this.changes;
  }

  /** All or nothing: throws `InputError`. It asks for no role. */
  change(patch: Record<string, unknown>): Change {
    const next = changeSettings(this.current, patch);
    const changed = differences(settingsSchema, this.current, next);
    if (Object.keys(changed).length === 0) return { revision: this.changes, changed };
    this.document.set(next);
    const change = { revision: ++this.changes, changed };
    for (const listener of this.listeners) listener(change);
    // The plug is often pulled right after Mute.
    if (Object.keys(changed).some((path) => path in MUTE_ALL)) this.document.flush();
    return change;
  }

  onChange(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }
}

/** The stored settings, or else the defaults. Mends and writes nothing, so it is safe beside a running box. */
export function peekSettings(stateDir: string): Settings {
  for (const name of ['settings.json', `settings.json${COPY_SUFFIX}`]) {
    const found = load(join(stateDir, name), SETTINGS_FORMAT);
    if (found.state === 'whole') return found.value;
    if (found.state !== 'damaged') break;
  }
  return SETTINGS_FORMAT.empty(false);
}
