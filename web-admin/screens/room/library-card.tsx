import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Capture, CaptureList } from '../../../appliance/rooms/schemas.ts';
import { UploadButton } from '../../components/button.tsx';
import { Card, Empty, Progress } from '../../components/card.tsx';
import { Icon } from '../../components/icon.tsx';
import { formatAmount, formatBytes, formatDate } from '../../lib/format.ts';
import { upload } from '../../state/api.ts';
import { goTo } from '../../state/route.ts';
import { nameOf, WAV_FILES } from './names.ts';

export function LibraryCard({ list: { captures, usedBytes, limits } }: { list: CaptureList }): VNode {
  const [sent, setSent] = useState<number | null>(null);
  const send = async (file: File): Promise<void> => {
    setSent(0);
    const path = `/api/captures?name=${encodeURIComponent(nameOf(file))}`;
    const { id } = await upload<Capture>(path, file, { onProgress: setSent }).finally(() => setSent(null));
    goTo('room', id);
  };
  const action = (
    <UploadButton accept={WAV_FILES} largestBytes={limits.uploadBytes} onFile={send}>
      Upload
    </UploadButton>
  );
  return (
    <Card title="Library" action={action}>
      {sent !== null && <Progress label="Uploading" share={sent < 1 ? sent : undefined} />}
      {captures.length === 0 && <Empty>Capture this room, or upload an impulse response as a WAV file.</Empty>}
      <ul class="list">
        {captures.map(({ id, name, createdAt, rt60Seconds }) => (
          <li key={id}>
            <a class="row grow" href={`#/room/${id}`}>
              <div class="grow">
                <div class="room-name">{name}</div>
                <div class="hint">{formatDate(createdAt)}</div>
              </div>
              {rt60Seconds !== null && <span>{formatAmount(rt60Seconds, 's', 2)}</span>}
              <Icon name="next" />
            </a>
          </li>
        ))}
      </ul>
      {usedBytes > 0 && (
        <p class="hint">
          {formatBytes(usedBytes)} of {formatBytes(limits.totalBytes)} used
        </p>
      )}
    </Card>
  );
}
