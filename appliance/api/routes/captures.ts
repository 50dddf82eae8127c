import type { Api, Box } from '../box.ts';

export function captureRoutes(_app: Api, _box: Box): void {}
