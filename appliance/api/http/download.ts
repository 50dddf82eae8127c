import type { FastifyReply } from 'fastify';

/** Makes the answer a download. The name may be any text of the user's. */
export function offerAs(reply: FastifyReply, fileName: string, mediaType: string): void {
  const name = Buffer.from(fileName)
    .toString()
    .replace(/[\p{Cc}"*/:<>?\\|]/gu, '_');
  const ascii = name.replace(/[^ -~]|%/gu, '_');
  const encoded = encodeURIComponent(name).replace(/['()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  reply.type(mediaType).header('content-disposition', `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`);
}
