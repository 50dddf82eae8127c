import { useComputed } from '@preact/signals';

/** Plain data worked out from signals. The component renders again only when the data differs. */
export const useSteady = <Data>(work: () => Data): Data => JSON.parse(useComputed(() => JSON.stringify(work())).value);
