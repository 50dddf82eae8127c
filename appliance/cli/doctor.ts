export const help = 'Usage: ringout doctor';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no doctor command');
}
