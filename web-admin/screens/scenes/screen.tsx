import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Scene, SceneList } from '../../../appliance/api/wire.ts';
import { Button } from '../../components/button.tsx';
import { Badge, Card, Empty, Notice } from '../../components/card.tsx';
import { confirm } from '../../components/dialog.tsx';
import { FetchState } from '../../components/fetch-state.tsx';
import { formatDate, plural } from '../../lib/format.ts';
import { api } from '../../state/api.ts';
import { may } from '../../state/session.ts';
import { toast } from '../../state/toasts.ts';
import { useFetched } from '../../state/use-fetched.ts';
import { BackupCard } from './backup-card.tsx';
import { askSceneName, SceneDialog } from './scene-dialog.tsx';

async function save(): Promise<void> {
  const name = await askSceneName('Save a scene', 'Save');
  if (name === null) return;
  await api.post('/api/scenes', { name });
  toast(`Saved “${name}”.`);
}

export default function ScenesScreen(): VNode {
  const list = useFetched<SceneList>('/api/scenes', 'scenes');
  const [editedId, setEditedId] = useState<string | null>(null);
  const [notes, setNotes] = useState<string[]>([]);
  const { scenes, currentId, edited } = list.data ?? {};
  const opened = scenes?.find(({ id }) => id === editedId);
  const recall = async ({ id, name }: Scene): Promise<void> => {
    const unsaved = edited || !currentId ? ' What you have changed and not saved is lost.' : '';
    const message = `Its settings and notches replace the present ones, with no break in the sound.${unsaved}`;
    if (!(await confirm({ title: `Recall “${name}”?`, message, action: 'Recall' }))) return;
    setNotes((await api.post<{ notes: string[] }>(`/api/scenes/${id}/recall`)).notes);
    toast(`Recalled “${name}”.`);
  };
  return (
    <>
      <Card title="Saved scenes">
        <FetchState of={list} />
        {scenes?.length === 0 && (
          <Empty>
            A scene keeps the settings and notches of one kind of event, such as a service or a band.
            {!may('installer') && ' The installer saves them.'}
          </Empty>
        )}
        {scenes && scenes.length > 0 && (
          <ul class="list tight">
            {scenes.map((scene) => (
              <li key={scene.id}>
                <span class="grow">
                  <strong>{scene.name}</strong>{' '}
                  {scene.id === currentId && (
                    <Badge tone={edited ? 'warn' : 'good'}>{edited ? 'In use, changed' : 'In use'}</Badge>
                  )}
                  <span class="hint">
                    No. {scene.number} · {plural(scene.notchCount, 'notch', 'notches')} · {formatDate(scene.savedAt)}
                  </span>
                </span>
                {may('installer') && (
                  <Button kind="quiet" icon="edit" label={`Edit ${scene.name}`} onClick={() => setEditedId(scene.id)} />
                )}
                <Button label={`Recall ${scene.name}`} onClick={() => recall(scene)}>
                  Recall
                </Button>
              </li>
            ))}
          </ul>
        )}
        {notes.map((note) => (
          <Notice key={note}>{note}</Notice>
        ))}
        {may('installer') && (
          <Button kind="primary" icon="plus" onClick={save}>
            Save as a new scene
          </Button>
        )}
      </Card>
      {may('installer') && <BackupCard />}
      {opened && <SceneDialog scene={opened} onClose={() => setEditedId(null)} />}
    </>
  );
}
