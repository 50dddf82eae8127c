import type { VNode } from 'preact';
import { Card, Empty } from '../../components/card.tsx';

export default function NotchesScreen(): VNode {
  return (
    <Card>
      <Empty>Nothing here yet.</Empty>
    </Card>
  );
}
