import { signal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MuteButton } from '../shell/mute-button.tsx';
import { Toasts } from '../shell/toasts.tsx';
import { online } from '../state/connection.ts';
import { Button } from './button.tsx';
import { TextField } from './fields.tsx';

export const openDialogs = signal(0);

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** A sheet over the screen, open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    openDialogs.value += 1;
    return () => {
      dialog?.close();
      openDialogs.value -= 1;
    };
  }, []);
  // A modal dialog makes the page inert, so it brings its own Mute and its own toasts.
  return (
    <dialog ref={element} aria-labelledby={id} onCancel={onClose}>
      <div class="sheet">
        <div class="card-head">
          <h2 id={id}>{title}</h2>
          <Button kind="quiet" icon="close" label="Close" onClick={onClose} />
        </div>
        {children}
      </div>
      <Toasts />
      <MuteButton />
    </dialog>
  );
}

interface Question {
  title: string;
  message?: ComponentChildren;
  /** The words on the button that says yes: a verb, never "OK". */
  action: string;
  danger?: boolean;
}

interface TextQuestion extends Question {
  label: string;
  value?: string;
  maxLength?: number;
  secret?: boolean;
}

type Asked = (Question | TextQuestion) & { answer: (typed: string | null) => void };

const asked = signal<Asked | null>(null);

/** A question that is left open must not be answered in another hour, or about another screen. */
export const withdrawQuestion = (): void => asked.peek()?.answer(null);

// A name that is half typed may wait. A yes or no was about things as they stood.
online.subscribe((now) => !now && !('label' in (asked.peek() ?? {})) && withdrawQuestion());

function ask(question: Question | TextQuestion): Promise<string | null> {
  withdrawQuestion();
  return new Promise((resolve) => {
    const answer = (typed: string | null): void => {
      asked.value = null;
      resolve(typed);
    };
    asked.value = { ...question, answer };
  });
}

export const confirm = async (question: Question): Promise<boolean> => (await ask(question)) !== null;

/** Gives the typed line, or null if the user backs out. */
export const askText = (question: TextQuestion): Promise<string | null> => ask(question);

function QuestionSheet({ question }: { question: Asked }): VNode {
  const field = 'label' in question ? question : null;
  const [typed, setTyped] = useState(field?.value ?? '');
  const submit = (event: Event): void => {
    event.preventDefault();
    question.answer(field?.secret ? typed : typed.trim());
  };
  return (
    <Dialog title={question.title} onClose={withdrawQuestion}>
      <form class="stack" onSubmit={submit}>
        {question.message && <div>{question.message}</div>}
        {field && (
          <TextField
            label={field.label}
            value={typed}
            maxLength={field.maxLength}
            secret={field.secret}
            onInput={setTyped}
            autofocus
          />
        )}
        <div class="actions">
          <Button onClick={withdrawQuestion}>Cancel</Button>
          <Button submit kind={question.danger ? 'danger' : 'primary'} disabled={field !== null && !typed.trim()}>
            {question.action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

export const Questions = (): VNode | null => asked.value && <QuestionSheet key={asked.value} question={asked.value} />;
