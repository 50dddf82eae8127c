export const help = 'Usage: ringout pipe';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no pipe command');
}
