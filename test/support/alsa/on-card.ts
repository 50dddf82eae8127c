import { Served } from '../serve.ts';
import type { CardOptions } from './card.ts';
import { type CardRig, startCardRig } from './card-rig.ts';

export interface BoxOnCard extends CardRig {
  box: Served;
}

/** The test card, and `ringout serve` for it, not yet started. Closing ends both. */
export async function boxOnCard(options: CardOptions = {}, args: string[] = []): Promise<BoxOnCard> {
  const rig = await startCardRig(options);
  const box = new Served(args, rig.env);
  const close = async (): Promise<void> => {
    await box.close();
    await rig.close();
  };
  return { ...rig, box, close };
}
