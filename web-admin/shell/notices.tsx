import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { Button } from '../components/button.tsx';
import { Notice } from '../components/card.tsx';
import { asSentence } from '../lib/format.ts';
import { api } from '../state/api.ts';
import { channelName, channels } from '../state/channel.ts';
import { status } from '../state/live.ts';
import { may } from '../state/session.ts';
import { confirmed, setSettings } from '../state/settings.ts';

const stored = computed(() => status.value?.notices ?? []);
const phase = computed(() => status.value?.audio.phase);
const problem = computed(() => status.value?.audio.problem);
const advisedPeriod = computed(() => status.value?.audio.advisedPeriodSamples);

const PHASE_TITLES = {
  starting: 'The sound is starting.',
  noDevice: 'No sound: the interface is missing.',
  restarting: 'No sound: the box is starting it again.',
};
const STORED_TITLES = { notSaving: 'Nothing is being saved.', damaged: '', newerVersion: '' };

function AudioNotices(): VNode {
  const period = advisedPeriod.value;
  const lengthen = may('installer') && period && (
    <Button onClick={() => setSettings({ 'audio.periodSamples': period })}>Use {period}</Button>
  );
  return (
    <>
      {phase.value && phase.value !== 'running' && (
        <Notice
          tone={phase.value === 'starting' ? 'info' : 'bad'}
          title={PHASE_TITLES[phase.value]}
          action={
            phase.value === 'noDevice' && (
              <a class="button" href="#/system">
                System
              </a>
            )
          }
        >
          {problem.value && asSentence(problem.value)}
        </Notice>
      )}
      {period && (
        <Notice tone="warn" title="The sound keeps dropping out." action={lengthen}>
          {lengthen ? 'A' : 'The installer can set a'} period of {period} samples
          {lengthen ? ' is steadier. The change stops the sound for a moment.' : ', which is steadier.'}
        </Notice>
      )}
    </>
  );
}

function TrueBypassNotice({ index }: { index: number }): VNode | null {
  if (!confirmed.value.settings.channels[index].trueBypass) return null;
  const end = <Button onClick={() => setSettings({ [`channels.${index}.trueBypass`]: false })}>End it</Button>;
  return (
    <Notice
      tone="bad"
      title={channels.value.length > 1 ? `${channelName(index)} is in true bypass.` : 'True bypass.'}
      action={end}
    >
      Nothing protects ears or loudspeakers.
    </Notice>
  );
}

/** What the user must know, whatever the screen. */
export function Notices(): VNode {
  return (
    <>
      <AudioNotices />
      {channels.value.map((index) => (
        <TrueBypassNotice key={index} index={index} />
      ))}
      {stored.value.map(({ id, kind, message, dismissible }) => (
        <Notice
          key={id}
          tone="warn"
          title={message.toLowerCase().includes('nothing is being saved') ? '' : STORED_TITLES[kind]}
          action={
            dismissible && <Button onClick={() => api.delete(`/api/notices/${encodeURIComponent(id)}`)}>Dismiss</Button>
          }
        >
          {message}
        </Notice>
      ))}
    </>
  );
}
