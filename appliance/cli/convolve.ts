export const help = 'Usage: ringout convolve';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no convolve command');
}
