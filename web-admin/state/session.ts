import { signal } from '@preact/signals';
import type { Login, Role } from '../../appliance/api/wire.ts';

/** `undefined` until the box has said whether this phone is logged in. */
export const login = signal<Login | null | undefined>(undefined);

export const may = (role: Role): boolean => login.value?.role === 'installer' || login.value?.role === role;
