import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Check, Diagnosis } from '../../../appliance/system/schemas.ts';
import { Button, DownloadButton } from '../../components/button.tsx';
import { Badge, Card, type Tone } from '../../components/card.tsx';
import { FetchState } from '../../components/fetch-state.tsx';
import { may } from '../../state/session.ts';
import { useFetched } from '../../state/use-fetched.ts';

/** Worst first. */
const RESULTS: Record<Check['result'], { words: string; tone?: Tone }> = {
  failure: { words: 'Fault', tone: 'bad' },
  warning: { words: 'Warning', tone: 'warn' },
  ok: { words: 'Good', tone: 'good' },
  skipped: { words: 'Not checked' },
};

const rank = ({ result }: Check): number => Object.keys(RESULTS).indexOf(result);

function Checks(): VNode {
  const diagnosis = useFetched<Diagnosis>('/api/system/doctor');
  if (!diagnosis.data) return <FetchState of={diagnosis} />;
  return (
    <ul class="list tight">
      {[...diagnosis.data.checks]
        .sort((a, b) => rank(a) - rank(b))
        .map(({ id, title, result, finding, mend, command }) => (
          <li key={id}>
            <div class="grow field">
              <div class="row">
                <span class="label grow">{title}</span>
                <Badge tone={RESULTS[result].tone}>{RESULTS[result].words}</Badge>
              </div>
              <p class="hint">{finding}</p>
              {mend && <p>{mend}</p>}
              {command && <code class="copyable">{command}</code>}
            </div>
          </li>
        ))}
    </ul>
  );
}

export function DoctorCard(): VNode {
  const [turn, setTurn] = useState(0);
  return (
    <Card title="Set-up checks" action={<Button onClick={() => setTurn(turn + 1)}>Check again</Button>}>
      <Checks key={turn} />
      {may('installer') && (
        <>
          <DownloadButton path="/api/system/support-bundle">Support bundle</DownloadButton>
          <p class="hint">One file to send with a question: settings, log and these checks. It holds no secret.</p>
        </>
      )}
    </Card>
  );
}
