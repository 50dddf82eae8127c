import type { Api, Box } from '../box.ts';

export function dynamicsRoutes(_app: Api, _box: Box): void {}
