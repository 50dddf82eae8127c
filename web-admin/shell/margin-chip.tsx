import type { VNode } from 'preact';
import { ToneIcon } from '../components/card.tsx';
import { formatDb } from '../lib/format.ts';
import { WARN_UNDER_DB } from '../lib/verdict.ts';
import { channels, chosenChannel } from '../state/channel.ts';
import { margins } from '../state/margin.ts';
import { goTo } from '../state/route.ts';

/** The smallest margin of any channel, for the screens that do not show it large. */
export function MarginChip(): VNode | null {
  const known = channels.value.flatMap((index) => {
    const marginDb = margins[index].value;
    return marginDb === null ? [] : [{ index, marginDb }];
  });
  if (known.length === 0) return null;
  const { index, marginDb } = known.sort((a, b) => a.marginDb - b.marginDb)[0];
  const tone = marginDb < 0 ? 'bad' : marginDb < WARN_UNDER_DB ? 'warn' : 'good';
  const choose = (): void => {
    chosenChannel.value = index;
    goTo('show');
  };
  return (
    <button type="button" class={`chip toned tone-${tone}`} onClick={choose}>
      <ToneIcon tone={tone} />
      {formatDb(marginDb, 0)}
      <span class="unseen"> in hand{tone === 'good' ? '' : ', close to howling'}</span>
    </button>
  );
}
