export const help = 'Usage: ringout serve';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no serve command');
}
