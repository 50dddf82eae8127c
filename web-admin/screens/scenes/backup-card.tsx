import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Restored } from '../../../appliance/api/wire.ts';
import { DownloadButton, UploadButton } from '../../components/button.tsx';
import { Card, Notice, Progress } from '../../components/card.tsx';
import { confirm } from '../../components/dialog.tsx';
import { upload } from '../../state/api.ts';

/** The box takes no more, and this spares the Wi-Fi finding that out. */
const LARGEST_BYTES = 128 * 1024 * 1024;

export function BackupCard(): VNode {
  const [sent, setSent] = useState<number | null>(null);
  const [restored, setRestored] = useState<Restored | null>(null);
  const restore = async (file: File): Promise<void> => {
    const message = `${file.name} replaces what the box holds now. The box is muted afterwards, until you unmute it.`;
    if (!(await confirm({ title: 'Restore this backup?', message, action: 'Restore', danger: true }))) return;
    setRestored(null);
    setSent(0);
    try {
      setRestored(await upload<Restored>('/api/restore', file, { onProgress: setSent }));
    } finally {
      setSent(null);
    }
  };
  return (
    <Card title="Backup">
      <p class="hint">One file holds the settings, scenes, notches and calibration. It holds no secret.</p>
      <div class="actions">
        <DownloadButton path="/api/backup">Back up</DownloadButton>
        <UploadButton largestBytes={LARGEST_BYTES} onFile={restore}>
          Restore…
        </UploadButton>
      </div>
      {sent !== null && <Progress label="Sending the backup" share={sent} />}
      {restored && (
        <Notice tone="good" title={`Restored: ${restored.parts.join(', ')}.`}>
          {restored.notes.join(' ')}
        </Notice>
      )}
    </Card>
  );
}
