import type { VNode } from 'preact';
import { Card } from '../components/card.tsx';
import { Icon } from '../components/icon.tsx';
import { Brand } from './brand.tsx';
import { SCREENS } from './screens.tsx';

/** A phone's bar has room for this many screens, beside More and Mute. */
const IN_THE_BAR = 3;

export function Navigation({ current }: { current: string }): VNode {
  const underMore = !SCREENS.slice(0, IN_THE_BAR).some(({ name }) => name === current);
  return (
    <nav aria-label="Screens">
      <Brand />
      {SCREENS.map(({ name, title }, index) => (
        <a
          key={name}
          href={`#/${name}`}
          class={index < IN_THE_BAR ? '' : 'roomy'}
          aria-current={name === current && 'page'}
        >
          <Icon name={name} />
          {title}
        </a>
      ))}
      <a href="#/more" class="cramped" aria-current={underMore}>
        <Icon name="more" />
        More
      </a>
    </nav>
  );
}

export function MoreScreen(): VNode {
  return (
    <Card>
      <ul class="list">
        {SCREENS.slice(IN_THE_BAR).map(({ name, title, purpose }) => (
          <li key={name}>
            <a class="row grow" href={`#/${name}`}>
              <Icon name={name} />
              <span class="grow">
                <strong>{title}</strong>
                <span class="hint">{purpose}</span>
              </span>
              <Icon name="next" />
            </a>
          </li>
        ))}
      </ul>
    </Card>
  );
}
