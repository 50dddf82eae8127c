export const help = 'Usage: ringout devices';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no devices command');
}
