export const help = 'Usage: ringout process';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no process command');
}
