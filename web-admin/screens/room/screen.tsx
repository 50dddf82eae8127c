import './room.css';
import type { VNode } from 'preact';
import type { CaptureList } from '../../../appliance/rooms/schemas.ts';
import { Notice, Progress } from '../../components/card.tsx';
import { route } from '../../state/route.ts';
import { useFetched } from '../../state/use-fetched.ts';
import { Calculator } from './calculator.tsx';
import { CaptureCard } from './capture-card.tsx';
import { CaptureView } from './capture-view.tsx';
import { LibraryCard } from './library-card.tsx';

export default function RoomScreen(): VNode {
  const { data: list, error } = useFetched<CaptureList>('/api/captures', 'captures');
  if (!list) return error ? <Notice tone="warn">{error}</Notice> : <Progress label="Loading the library" />;
  const capture = list.captures.find(({ id }) => id === route.value[1]);
  if (capture) return <CaptureView key={capture.id} capture={capture} list={list} />;
  return (
    <>
      <CaptureCard />
      <div class="column">
        <LibraryCard list={list} />
        <Calculator />
      </div>
    </>
  );
}
