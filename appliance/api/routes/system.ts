import type { Api, Box } from '../box.ts';

export function systemRoutes(_app: Api, _box: Box): void {}
