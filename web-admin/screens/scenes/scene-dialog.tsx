import type { VNode } from 'preact';
import type { Scene } from '../../../appliance/api/wire.ts';
import { Button } from '../../components/button.tsx';
import { askText, confirm, Dialog } from '../../components/dialog.tsx';
import { api } from '../../state/api.ts';
import { toast } from '../../state/toasts.ts';

export const askSceneName = (title: string, action: string, value = ''): Promise<string | null> =>
  askText({ title, action, label: 'Name', value, maxLength: 60 });

export function SceneDialog({ scene: { id, name }, onClose }: { scene: Scene; onClose: () => void }): VNode {
  const path = `/api/scenes/${id}`;
  const rename = async (): Promise<void> => {
    onClose();
    const next = await askSceneName('Rename the scene', 'Rename', name);
    if (next !== null) await api.patch(path, { name: next });
  };
  const overwrite = async (): Promise<void> => {
    onClose();
    const message = 'The present settings and notches replace what it holds.';
    if (!(await confirm({ title: `Save over “${name}”?`, message, action: 'Save over it' }))) return;
    await api.put(path);
    toast(`Saved “${name}”.`);
  };
  const remove = async (): Promise<void> => {
    onClose();
    const message = 'The sound stays as it is. Only a backup can bring the scene back.';
    if (!(await confirm({ title: `Delete “${name}”?`, message, action: 'Delete', danger: true }))) return;
    await api.delete(path);
    toast(`Deleted “${name}”.`);
  };
  return (
    <Dialog title={name} onClose={onClose}>
      <Button icon="edit" onClick={rename}>
        Rename
      </Button>
      <Button icon="scenes" onClick={overwrite}>
        Save over it
      </Button>
      <Button icon="trash" kind="danger" onClick={remove}>
        Delete
      </Button>
    </Dialog>
  );
}
