export const help = 'Usage: ringout compare';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no compare command');
}
