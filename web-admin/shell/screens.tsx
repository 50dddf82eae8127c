import { signal } from '@preact/signals';
import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { Button } from '../components/button.tsx';
import { Notice, Progress } from '../components/card.tsx';
import type { IconName } from '../components/icon.tsx';
import ShowScreen from '../screens/show/screen.tsx';
import { messageOf } from '../state/toasts.ts';

export interface Screen {
  /** In the address, and the name of its icon. */
  name: IconName;
  title: string;
  purpose: string;
  /** It shows one channel at a time. */
  byChannel?: boolean;
  load: () => Promise<{ default: FunctionComponent }>;
}

export const SCREENS: Screen[] = [
  {
    name: 'show',
    title: 'Show',
    purpose: 'The margin, live',
    byChannel: true,
    load: async () => ({ default: ShowScreen }),
  },
  {
    name: 'calibrate',
    title: 'Calibrate',
    purpose: 'Measure before the show',
    load: () => import('../screens/calibrate/screen.tsx'),
  },
  {
    name: 'notches',
    title: 'Notches',
    purpose: 'See and edit the notches',
    byChannel: true,
    load: () => import('../screens/notches/screen.tsx'),
  },
  {
    name: 'scenes',
    title: 'Scenes',
    purpose: 'Save, recall and back up',
    load: () => import('../screens/scenes/screen.tsx'),
  },
  {
    name: 'dynamics',
    title: 'Dynamics',
    purpose: 'Compressor and limiter',
    byChannel: true,
    load: () => import('../screens/dynamics/screen.tsx'),
  },
  { name: 'room', title: 'Room', purpose: 'Captures and acoustics', load: () => import('../screens/room/screen.tsx') },
  { name: 'log', title: 'Log', purpose: 'What happened, and when', load: () => import('../screens/log/screen.tsx') },
  {
    name: 'settings',
    title: 'Settings',
    purpose: 'Channel, access and OSC',
    byChannel: true,
    load: () => import('../screens/settings/screen.tsx'),
  },
  {
    name: 'system',
    title: 'System',
    purpose: 'Interface and health',
    load: () => import('../screens/system/screen.tsx'),
  },
];

const loaded = signal<Record<string, FunctionComponent | 'failed'>>({ show: ShowScreen });

async function fetchScreen({ name, load }: Screen): Promise<void> {
  const body = await load().then(
    (module) => module.default,
    () => 'failed' as const,
  );
  loaded.value = { ...loaded.peek(), [name]: body };
}

/** Keeps a screen that fails to load, or to draw, from taking Mute and the navigation with it. */
export function ScreenBody({ screen }: { screen: Screen }): VNode {
  const [error] = useErrorBoundary(reportError);
  const Body = loaded.value[screen.name];
  useEffect(() => void fetchScreen(screen), [screen]);
  if (error || Body === 'failed') {
    // A browser remembers a module that failed to load, until the page is loaded again.
    const again = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Notice tone="bad" title="This screen could not be shown." action={again}>
        {error ? messageOf(error) : 'Check the Wi-Fi. The sound is not affected.'}
      </Notice>
    );
  }
  return Body ? <Body /> : <Progress label="Loading" />;
}
