import type { Api, Box } from '../box.ts';

export function notchRoutes(_app: Api, _box: Box): void {}
