export interface StoreNotice {
  id: string;
  kind: 'notSaving' | 'damaged' | 'newerVersion';
  message: string;
  dismissible: boolean;
}

export function notSavingMessage(error: unknown, directory: string): string {
  const { code, message } = error as NodeJS.ErrnoException;
  const full = 'the disk is full. Delete captures, or free some space';
  const denied = `ringout may not write to ${directory}. Mend its owner and permissions`;
  const readOnly = 'the disk is read-only. If that is not meant, the SD card may be failing: download a backup';
  const causes: Record<string, string> = { ENOSPC: full, EDQUOT: full, EACCES: denied, EPERM: denied, EROFS: readOnly };
  const cause = causes[code ?? ''] ?? `the disk refused (${message}). Download a backup, and check the disk`;
  return `Nothing is being saved: ${cause}. The sound goes on, and changes hold until the power goes.`;
}

/** What the user must be told about the stored state. */
export class Notices {
  onRaise: (notice: StoreNotice) => void = () => {};
  private readonly standing = new Map<string, StoreNotice>();

  list(): StoreNotice[] {
    return [...this.standing.values()];
  }

  raise(id: string, kind: StoreNotice['kind'], message: string): void {
    const notice = { id, kind, message, dismissible: kind === 'damaged' };
    const isNew = !this.standing.has(id);
    this.standing.set(id, notice);
    if (isNew) this.onRaise(notice);
  }

  clear(id: string): void {
    this.standing.delete(id);
  }
}
