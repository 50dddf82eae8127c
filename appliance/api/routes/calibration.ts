import type { Api, Box } from '../box.ts';

export function calibrationRoutes(_app: Api, _box: Box): void {}
