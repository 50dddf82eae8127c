import { type ReadingOrder, read } from './reading.ts';

addEventListener('message', ({ data }: MessageEvent<ReadingOrder>) => postMessage(read(data)));
