export const help = 'Usage: ringout reset-login';

export async function run(_args: string[]): Promise<void> {
  throw new Error('this build has no reset-login command');
}
