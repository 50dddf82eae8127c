import { open } from 'node:fs/promises';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../errors.ts';

/** Streams a file, or the one range of it that is asked for: Safari plays nothing without that. */
export async function streamFile(reply: FastifyReply, path: string): Promise<FastifyReply> {
  const handle = await open(path).catch(() => {
    throw new ApiError(404, "its file is no longer on the box's disk");
  });
  const { size } = await handle.stat();
  const [, from = '', to = ''] = /^bytes=(\d*)-(\d*)$/.exec(reply.request.headers.range ?? '') ?? [];
  const start = from || !to ? Number(from) : Math.max(0, size - Number(to));
  const end = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (start > end) {
    await handle.close();
    reply.header('content-range', `bytes */${size}`);
    throw new ApiError(416, `that range is not within the ${size} bytes of the file`);
  }
  if (from || to) reply.code(206).header('content-range', `bytes ${start}-${end}/${size}`);
  return reply
    .headers({ 'accept-ranges': 'bytes', 'content-length': end - start + 1 })
    .send(handle.createReadStream({ start, end }));
}
