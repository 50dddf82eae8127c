import type { VNode } from 'preact';
import { clamp } from '../../../dsp/math/units.ts';
import { ToneIcon } from '../../components/card.tsx';
import { formatDb, formatHz, formatNumber, noteName } from '../../lib/format.ts';
import { useSteady } from '../../lib/use-steady.ts';
import { type Verdict, verdictOn, WARN_UNDER_DB } from '../../lib/verdict.ts';
import { channel, channelName, channelStatus, channels } from '../../state/channel.ts';
import { engine, online } from '../../state/live.ts';
import { margins } from '../../state/margin.ts';
import { confirmed } from '../../state/settings.ts';

const SCALE_DB = 24;

const verdictFor = (index: number): Verdict =>
  verdictOn({
    marginDb: margins[index].value,
    status: engine.value?.channels[index] ?? null,
    settings: confirmed.value.settings.channels[index],
    measuring: engine.value?.measure.running ?? false,
  });

/** One cell for each dB, so that it reads from across the desk. */
function Scale({ marginDb }: { marginDb: number }): VNode {
  return (
    <div class="scale" aria-hidden="true">
      {Array.from({ length: SCALE_DB }, (_, db) => (
        <i key={db} class={`${db < clamp(marginDb, 0, SCALE_DB) ? 'lit' : ''} ${db < WARN_UNDER_DB ? 'low' : ''}`} />
      ))}
    </div>
  );
}

function bareWords(bareDb: number | null): string {
  if (bareDb === null) return 'unknown';
  return bareDb < 0 ? `${formatDb(Math.ceil(-bareDb), 0)} into howl` : `${formatDb(Math.floor(bareDb), 0)} in hand`;
}

function Details(): VNode {
  const { ring, bare } = useSteady(() => {
    const { firstRingHz = null, bareDb = null } = channelStatus.value?.margin ?? {};
    return {
      ring: firstRingHz ? `${formatHz(firstRingHz)} · ${noteName(firstRingHz)}` : 'unknown',
      bare: bareWords(bareDb),
    };
  });
  return (
    <dl class="pair">
      <div>
        <dt>First to ring</dt>
        <dd>{ring}</dd>
      </div>
      <div>
        <dt>Without the box</dt>
        <dd>{bare}</dd>
      </div>
    </dl>
  );
}

function OtherChannel({ index }: { index: number }): VNode {
  const { tone, title } = useSteady(() => verdictFor(index));
  const marginDb = margins[index].value;
  return (
    <p class={`row toned tone-${tone}`} role="status">
      <ToneIcon tone={tone} />
      <span class="grow">
        {channelName(index)}: {title.toLowerCase()}
      </span>
      {marginDb !== null && <b aria-hidden="true">{formatDb(marginDb, 0)}</b>}
    </p>
  );
}

export function MarginCard(): VNode {
  const marginDb = margins[channel.value].value;
  const live = useSteady(() => verdictFor(channel.value));
  const { tone, title, advice }: Verdict = online.value
    ? live
    : { tone: 'info', title: 'Last seen', advice: 'It may have changed since.' };
  return (
    <section class={`card margin tone-${tone}`} aria-label="Margin">
      <div class="headline">
        <p class={marginDb === null ? 'amount unknown' : 'amount'}>
          <b>{marginDb === null ? 'unknown' : formatNumber(marginDb)}</b> <span>dB in hand</span>
        </p>
        <p class="verdict" role="status">
          <strong class="toned">
            <ToneIcon tone={tone} />
            {title}
          </strong>{' '}
          <span class="hint">{advice}</span>
        </p>
      </div>
      <Scale marginDb={marginDb ?? 0} />
      {marginDb !== null && <Details />}
      {marginDb === null && channelStatus.value?.canceller.state === 'learning' && (
        <a class="button" href="#/calibrate">
          Calibrate to find out
        </a>
      )}
      {channels.value.map((index) => index !== channel.value && <OtherChannel key={index} index={index} />)}
    </section>
  );
}
