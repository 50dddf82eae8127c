// The audio thread's half of a command. `commands.ts` has checked it already.
import type { NotchBank } from './bank.ts';
import type { NotchCommand, NotchKind, NotchPlan } from './notch.ts';
import type { Slot } from './slot.ts';

function change(bank: NotchBank, slot: Slot, plan: Partial<NotchPlan>): void {
  slot.kind = plan.kind ?? slot.kind;
  slot.frequencyHz = plan.frequencyHz ?? slot.frequencyHz;
  slot.depthDb = plan.depthDb ?? slot.depthDb;
  slot.widthOctaves = plan.widthOctaves ?? slot.widthOctaves;
  slot.state = 'holding';
  slot.onTrial = false;
  slot.triggeredAt = bank.nowSeconds;
  bank.apply(slot);
}

function add(bank: NotchBank, plans: readonly (NotchPlan & { id?: number })[]): void {
  for (let n = 0; n < plans.length; n++) {
    const slot = bank.spare();
    if (!slot) return;
    bank.open(slot, plans[n].kind);
    slot.id = plans[n].id ?? slot.id;
    change(bank, slot, plans[n]);
  }
}

function clear(bank: NotchBank, kinds: readonly NotchKind[]): void {
  for (let n = 0; n < bank.slots.length; n++) {
    if (bank.slots[n].used && kinds.includes(bank.slots[n].kind)) bank.remove(bank.slots[n]);
  }
}

const FIXED = { kind: 'fixed' } as const;

export function obey(bank: NotchBank, command: NotchCommand): void {
  if ('kinds' in command) clear(bank, command.kinds);
  if ('notches' in command) add(bank, command.notches);
  for (let n = 0; 'id' in command && n < bank.slots.length; n++) {
    const slot = bank.slots[n];
    if (!slot.used || slot.id !== command.id) continue;
    if (command.type === 'notches.change') change(bank, slot, command.change);
    else if (command.type === 'notches.fix') change(bank, slot, FIXED);
    else if (command.type === 'notches.lift') bank.lift(slot);
    else bank.remove(slot);
  }
  bank.publish();
}
