export const help = 'Usage: ringout analyse';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no analyse command');
}
