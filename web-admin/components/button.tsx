import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { formatBytes } from '../lib/format.ts';
import { download } from '../state/api.ts';
import { awake } from '../state/connection.ts';
import { attempt } from '../state/toasts.ts';
import { Icon, type IconName } from './icon.tsx';

export interface ButtonProps {
  children?: ComponentChildren;
  /** While its promise is pending, further taps are ignored. A failure becomes a toast. */
  onClick?: () => unknown;
  kind?: 'plain' | 'primary' | 'danger' | 'quiet';
  /** Full width and 60 px high, for the one thing to do on a screen. */
  large?: boolean;
  icon?: IconName;
  /** The spoken name, where the visible words are missing or too few. */
  label?: string;
  pressed?: boolean;
  disabled?: boolean;
  submit?: boolean;
}

export function Button(props: ButtonProps): VNode {
  const { children, onClick, kind = 'plain', icon } = props;
  const [busy, setBusy] = useState(false);
  const press = async (): Promise<void> => {
    if (busy || !onClick) return;
    setBusy(true);
    await attempt(onClick);
    setBusy(false);
  };
  return (
    <button
      type={props.submit ? 'submit' : 'button'}
      class={`button ${kind}${props.large ? ' large' : ''}${children ? '' : ' square'}`}
      aria-label={props.label}
      aria-pressed={props.pressed}
      aria-busy={busy}
      disabled={props.disabled}
      onClick={press}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** Saves what a GET of `path` gives, under the name that the box suggests. */
export function DownloadButton({ path, ...button }: ButtonProps & { path: string }): VNode {
  return <Button icon="download" {...button} onClick={() => download(path)} />;
}

interface UploadProps extends ButtonProps {
  accept?: string;
  largestBytes: number;
  onFile: (file: File) => unknown;
}

export function UploadButton({ accept, largestBytes, onFile, ...button }: UploadProps): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const [busy, setBusy] = useState(false);
  const take = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    setBusy(true);
    await awake();
    await attempt(() => {
      if (file.size <= largestBytes) return onFile(file);
      throw new Error(`${file.name} is ${formatBytes(file.size)}, and the limit is ${formatBytes(largestBytes)}`);
    });
    // Otherwise the same file could not be chosen twice.
    input.value = '';
    setBusy(false);
  };
  return (
    <>
      <Button icon="upload" {...button} disabled={button.disabled || busy} onClick={() => picker.current?.click()} />
      <input ref={picker} type="file" accept={accept} hidden onChange={(event) => take(event.currentTarget)} />
    </>
  );
}
